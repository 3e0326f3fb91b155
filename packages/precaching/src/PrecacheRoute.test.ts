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

const files = ['/index.html', '/a/é.htm', '/about.html', '/q?id=1'];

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
  ['/about/', {}, undefined],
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

test('`pages` is given only when it covers earlier releases and every variation', async () => {
  storing('/old.1.js', '/old.html?__WB_REVISION__=1');
  const { description } = routeFor(['/index.html']).route;
  expect(description.pages).toBeUndefined();
  await description.ready();
  expect(description.pages.map((url) => url.slice(origin.length)).sort()).toEqual([
    '/',
    '/index',
    '/index.html',
    '/old',
    '/old.1.js',
    '/old.html',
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
  ['https://cdn.test/lib@1/a.css', true],
  ['https://ads.test/a.js', false],
  ['/assets/logo.1.png?x=/y', true],
  ['/photos/a.png', false],
  ['/assets/list', false],
  ['/photos/a.png', true, { earlierURLsMatching: [/photos/] }],
  ['/v1/chunk.js', false, { earlierURLsMatching: [] }],
])(
  'a fresh worker holding %s for the list of earlier files: %s (%#)',
  (path, isHeld, ...[options]) => {
    const { route } = routeFor(['/assets/a.2.js', 'https://cdn.test/lib@2/a.css'], options);
    const request = { mode: 'cors' };
    const event = Object.create(FetchEvent.prototype, { request: { value: request } });
    expect(!!route.match({ url: new URL(path, origin), request, event })).toBe(isHeld);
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
