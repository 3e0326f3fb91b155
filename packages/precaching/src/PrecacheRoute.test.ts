import { getDefaultRouter } from '@switchyard/routing';
import { PrecacheController, PrecacheRoute } from '.';

const origin = 'https://site.test';

function routeFor(entries, options, controllerOptions) {
  const controller = new PrecacheController(controllerOptions);
  const route = new PrecacheRoute(controller, options);
  controller.addToCacheList(entries);
  const match = (path) =>
    route.match({ url: new URL(path, origin), request: { mode: 'cors' } })?.cacheKey;
  return { controller, route, match };
}

function storing(...paths) {
  globalThis.caches = {
    has: async () => true,
    open: async () => ({ keys: async () => paths.map((path) => ({ url: origin + path })) }),
  };
}

const files = ['/index.html', '/a/é.htm', '/about.html', '/q?id=1', '/docs/'];

test.each([
  ['/', {}, '/index.html'],
  ['/?utm_source=a&fbclid=b#top', {}, '/index.html'],
  ['/?page=2', {}, undefined],
  ['/?page=2&pages=3', { ignoreURLParametersMatching: [/page/g] }, '/index.html'],
  ['/?utm_source=a', { ignoreURLParametersMatching: [] }, undefined],
  ['/', { directoryIndex: null }, undefined],
  ['/a/', { directoryIndex: 'é.htm' }, '/a/%C3%A9.htm'],
  ['/about', {}, '/about.html'],
  ['/about', { cleanURLs: false }, undefined],
  ['/about/', {}, '/about.html'],
  ['/a', { directoryIndex: 'é.htm' }, '/a/%C3%A9.htm'],
  ['/about.html/', {}, undefined],
  ['/about?', {}, '/about.html'],
  ['/docs', {}, '/docs/'],
  ['/docs/index.html', {}, '/docs/'],
  ['/About.html', {}, undefined],
  ['/q?id=1&utm_a', {}, '/q?id=1'],
  ['/q', {}, undefined],
])('%s with %j is answered by %s, and `pages` allows for it', async (path, options, file) => {
  const { route, match } = routeFor(files, options);
  expect(match(path)).toBe(file && origin + file);
  storing();
  await route.description.ready();
  if (file) expect(route.description.pages).toContain(origin + new URL(path, origin).pathname);
});

test.each([
  ['/pages/%5Bid%5D.js', '/pages/[id].js'],
  ['/pages/%5bid%5d.js?#top', '/pages/[id].js'],
  ['/@scope/a.js', '/%40scope/a.js'],
  ['/a%2Fb.js', undefined],
  ['/both/[x].js', '/both/[x].js'],
  ['/both/%5Bx%5D.js', '/both/%5Bx%5D.js'],
])('%s is a spelling of %s', (path, file) => {
  const { match } = routeFor([
    '/pages/[id].js',
    '/%40scope/a.js',
    '/a/b.js',
    '/both/[x].js',
    '/both/%5Bx%5D.js',
  ]);
  expect(match(path)).toBe(file && origin + file);
});

test('a request for JSON is not given the page one slash away', () => {
  const { route } = routeFor(['/users/index.html']);
  const ask = (accept) =>
    route.match({ url: new URL('/users', origin), request: { headers: new Headers({ accept }) } });
  expect([!!ask('*/*'), !!ask('application/json, */*')]).toEqual([true, false]);
});

test('`pages` is given only when it covers earlier releases and every variation', async () => {
  storing('/old.1.js', '/old.html?__WB_REVISION__=1');
  const { description } = routeFor(['/index.html']).route;
  expect(description.pages).toBeUndefined();
  await description.ready();
  expect(description.pages.map((url) => url.slice(origin.length)).sort()).toEqual([
    '/',
    '/index',
    '/index.html',
    '/index/',
    '/old',
    '/old.1.js',
    '/old.html',
    '/old/',
  ]);

  const manipulated = routeFor(['/a'], { urlManipulation: () => [] }).route.description;
  await manipulated.ready();
  expect(manipulated.pages).toBeUndefined();

  globalThis.caches = { has: () => Promise.reject(new Error()) };
  await description.ready();
  expect(description.pages).toBeUndefined();
});

test('`cached` has the required entries with no revision', () => {
  const { route } = routeFor([
    '/a.1.js',
    { url: '/b.js', revision: '1' },
    { url: '/c.1.js', optional: true },
    { url: '/d.1.js', optional: true },
    '/d.1.js',
  ]);
  expect(route.description.cached).toEqual({
    cacheName: `workbox-precache-v2-${origin}/`,
    urls: [`${origin}/a.1.js`, `${origin}/d.1.js`],
  });
});

test.each([
  ['a plugin', ({ controller }) => controller.strategy.plugins.push({})],
  ['match options', ({ controller }) => (controller.strategy.matchOptions = {})],
  ['fetch options', ({ controller }) => (controller.strategy.fetchOptions = {})],
  ['a replaced method', ({ controller }) => (controller.strategy.handle = () => {})],
  ['another handler', ({ route }) => (route.handler = { handle() {} })],
  ['no fallback', () => {}, { fallbackToNetwork: false }],
])('`cached` is left out with %s', (_, change, ...[options]) => {
  const made = routeFor(['/a.1.js'], {}, options);
  change(made);
  expect(made.route.description.cached).toBeUndefined();
});

test.each([
  ['/v1/chunk.js', true],
  ['/assets/Removed-Bk3_aQ-z.js', true],
  ['/static/453.0badcafe.chunk.js', true],
  ['/_next/static/Xq9_Lm2-Rr7sTu4vWx8yZ/_buildManifest.js', true],
  ['https://cdn.test/lib@1/a.css', true],
  ['/assets/logo.1.png', true],
  ['https://ads.test/lib@1/a.css', false],
  ['/assets/logo.1.png?x=/y', false],
  ['/assets/config.js', false],
  ['/assets/jquery-validate.js', false],
  ['/assets/jquery-3.6.0.js', false],
  ['/assets/photo7.png', false],
  ['/avatars/17.png', false],
  ['/events.php', false],
  ['/assets/list', false],
  ['/photos/a.png', true, { earlierURLsMatching: [/photos/] }],
  ['/v1/chunk.js', false, { earlierURLsMatching: [] }],
])(
  'a fresh worker holding %s for the list of earlier files: %s (%#)',
  (path, isHeld, ...[options]) => {
    const entries = [
      '/index.html',
      '/v2/chunk.js',
      '/assets/About-C1x9_kLm.js',
      '/static/12.1a2b3c4d.chunk.js',
      '/_next/static/aB3dE5fG7hI9jK1lM3nO5/_buildManifest.js',
      '/assets/logo.2.png',
      '/assets/photo1.png',
      '/avatars/1.png',
      'https://cdn.test/lib@2/a.css',
    ];
    const { route } = routeFor(entries, options, { cacheName: `${path} ${isHeld}` });
    const request = { mode: 'cors' };
    const match = () => !!route.match({ url: new URL(path, origin), request, event: { request } });
    // Only a router that listens can pass the request on.
    expect(match()).toBe(false);
    getDefaultRouter().registerRoute(route);
    expect(match()).toBe(isHeld);
  },
);

test.each([
  [undefined, {}, 'invalid-controller'],
  [new PrecacheController(), { ignoreURLParametersMatching: ['utm_'] }, 'invalid-option'],
  [new PrecacheController(), { directoryIndex: true }, 'invalid-option'],
  [new PrecacheController(), { urlManipulation: [] }, 'invalid-option'],
])('misuse throws (%#)', (controller, options, code) => {
  expect(() => new PrecacheRoute(controller, options)).toThrow(code);
});

test('a plain name in a folder with an escape is found under its other spelling', () => {
  const { location } = globalThis;
  globalThis.location = new URL('/%7Eann/sw.js', origin);
  try {
    expect(routeFor(['a.js']).match('/~ann/a.js')).toBe(`${origin}/%7Eann/a.js`);
  } finally {
    globalThis.location = location;
  }
});

test('entries are added in several calls, and a call that conflicts adds none', () => {
  const { controller, match } = routeFor([{ url: '/a.js', revision: '1' }]);
  controller.addToCacheList(['/%5Bb%5D.js']);
  const conflicting = ['/%40c.js', '/[b].js', { url: '/a.js', revision: '2' }];
  expect(() => controller.addToCacheList(conflicting)).toThrow('conflicting-entries');
  expect(['/a.js', '/[b].js', '/@c.js'].map(match)).toEqual([
    `${origin}/a.js?__WB_REVISION__=1`,
    `${origin}/%5Bb%5D.js`,
    undefined,
  ]);
});
