import { bundle, inEachBrowser, until } from '../../rig';
import { html, imageWidth, storedURLs, svg } from './support';

const manifest = [
  { url: '/~offline', revision: '1' },
  { url: '/_next/static/chunks/main-1a.js', revision: null },
];
const routes = {
  '/~offline': html('offline'),
  '/about': html('about'),
  '/shell': html('shell'),
  '/logo.svg': svg(3),
};

/** A worker as Next.js sites write it, given its imports. */
const nextWorker = (imports) => `
  ${imports}
  const serwist = new Serwist({
    precacheEntries: ${JSON.stringify(manifest)},
    skipWaiting: true,
    clientsClaim: true,
    navigationPreload: true,
    runtimeCaching: defaultCache,
    fallbacks: {
      entries: [{ url: '/~offline', matcher: ({ request }) => request.destination === 'document' }],
    },
  });
  serwist.addEventListeners();`;

/** Like `@serwist/next/worker`, it brings Serwist's own strategies and plugins. */
const foreignDefaultCache = `
  import { ExpirationPlugin, NetworkFirst, StaleWhileRevalidate } from 'serwist';
  const limit = () => [new ExpirationPlugin({ maxEntries: 9, maxAgeSeconds: 99, maxAgeFrom: 'last-used' })];
  const defaultCache = [
    { matcher: /\\.svg$/i, handler: new StaleWhileRevalidate({ cacheName: 'static-image-assets', plugins: limit() }) },
    { matcher: ({ sameOrigin }) => sameOrigin, handler: new NetworkFirst({ cacheName: 'others', plugins: limit() }) },
  ];`;

const precached = ['/_next/static/chunks/main-1a.js', '/~offline?__WB_REVISION__=1'];

test('a worker has only the recipes that it imports', async () => {
  const code = await bundle(`import { pageCache } from '@switchyard/recipes'; pageCache();`);
  expect(code).toContain('NetworkFirst');
  expect(code).not.toMatch(/next-data|Serwist|URLPattern|PrecacheController|ExpirationPlugin/);
});

inEachBrowser(({ open, engine }) => {
  test("a Next.js worker takes over from Serwist's, with one import changed and then both", async () => {
    const site = await open({
      routes,
      worker: nextWorker(`import { Serwist } from 'serwist'; ${foreignDefaultCache}`),
      takeOver: false,
    });
    await until(() => site.evaluate(() => Boolean(navigator.serviceWorker.controller)));
    await imageWidth(site, '/logo.svg');
    await site.idle();

    const mixed = `import { Serwist } from '@switchyard/recipes'; ${foreignDefaultCache}`;
    expect(await site.deploy(nextWorker(mixed))).toBe('activated');
    expect(await site.navigate('/about')).toBe('about');
    await site.idle();
    site.down();
    expect(await site.navigate('/never')).toBe('offline');
    site.up();

    const ours = `import { defaultCache, Serwist } from '@switchyard/recipes';`;
    expect(await site.deploy(nextWorker(ours))).toBe('activated');
    expect(manifest.map(({ url }) => site.hits(url))).toEqual([1, 1]);
    for (const url of ['/_next/static/late.js', '/_next/image?url=a', '/api/me', '/api/auth/me'])
      await site.text(url);
    await site.text('/about?_rsc=1', { headers: { rsc: '1' } });
    await site.text('/about?_rsc=2', { headers: { rsc: '1', 'next-router-prefetch': '1' } });
    const stored = await storedURLs(site);
    // In Firefox, Serwist's strategy has stored the error that a failed preload is there.
    if (await site.evaluate(async () => (await caches.match('/never'))?.type === 'error'))
      stored.others = stored.others.filter((url) => url !== '/never');
    expect(stored).toEqual({
      'serwist-precache-v2-/': precached,
      'static-image-assets': ['/logo.svg'],
      'next-static-js-assets': ['/_next/static/late.js'],
      'next-image': ['/_next/image?url=a'],
      apis: ['/api/me'],
      'pages-rsc': ['/about?_rsc=1'],
      'pages-rsc-prefetch': ['/about?_rsc=2'],
      others: ['/about'],
    });

    site.down();
    expect(await site.navigate('/about')).toBe('about');
    expect(await site.navigate('/never')).toBe('offline');
    expect((await site.fetch('/logo.svg')).body).toBe(svg(3).body);
    expect(await site.text(manifest[1].url)).toBe(`${manifest[1].url} 1`);
    expect(await site.text('/api/me')).toBe('/api/me 1');
    expect(await site.text('/api/auth/me')).toBeNull();
  });

  test("a worker with routes and listeners of its own behaves as on Serwist's class", async () => {
    async function story(library) {
      const site = await open({
        worker: `
          import {
            CacheFirst, ExpirationPlugin, NetworkOnly, PrecacheFallbackPlugin, Route, Serwist,
          } from '${library}';
          const serwist = self.serwist = new Serwist({
            precacheEntries: [{ url: '/shell', revision: '1' }],
            precacheOptions: {
              cacheName: 'files',
              concurrency: 2,
              ignoreURLParametersMatching: [/^v$/],
              navigateFallback: '/shell',
              navigateFallbackAllowlist: [/^\\/app/],
              fetchOptions: { headers: { 'x-install': 'yes' } },
            },
            importScripts: ['/imported.js'],
            cacheId: 'site',
            disableDevLogs: true,
            runtimeCaching: [{ matcher: '/echo', method: 'POST', handler: async () => new Response('echo') }],
          });
          serwist.addToPrecacheList([{ url: '/~offline', revision: '1' }]);
          serwist.registerCapture(/\\/kept/, new CacheFirst());
          serwist.registerCapture(/\\/old/, new CacheFirst({
            cacheName: 'old',
            plugins: [new ExpirationPlugin({ maxEntries: 5, maxAgeSeconds: 0.001, maxAgeFrom: 'last-used' })],
          }));
          serwist.registerRoute(new Route(({ url }) => url.pathname === '/chat', new NetworkOnly({
            plugins: [new PrecacheFallbackPlugin({ fallbackUrls: ['/absent', '/shell'], serwist })],
          })));
          serwist.setDefaultHandler(new NetworkOnly());
          serwist.setCatchHandler(() => serwist.matchPrecache('/~offline'));
          addEventListener('fetch', (event) => {
            if (event.request.url.endsWith('/mine')) event.respondWith(new Response('mine'));
          });
          addEventListener('install', serwist.handleInstall);
          addEventListener('activate', serwist.handleActivate);
          addEventListener('fetch', serwist.handleFetch);
          addEventListener('message', serwist.handleCache);`,
        routes: { ...routes, '/imported.js': 'self.imported = true' },
      });
      const cached = await site.askToCache(['/kept', ['/old', {}]]);
      const stored = await storedURLs(site);
      delete stored.old;
      site.down();
      const texts = [await site.navigate('/app/7'), await site.text('/echo', { method: 'POST' })];
      for (const url of ['/mine', '/kept', '/shell?v=2', '/chat', '/other'])
        texts.push((await site.text(url)).replace(/.*<body>/, ''));
      const state = await site.inWorker(() => [
        self.imported,
        self.__WB_DISABLE_DEV_LOGS,
        serwist.getPrecachedUrls().length,
        new URL(serwist.getPrecacheKeyForUrl('/shell')).search,
      ]);
      const install = site.requests.find(({ path }) => path === '/shell').headers['x-install'];
      const old = library === 'serwist' ? undefined : await site.text('/old');
      return [{ cached, stored, texts, state, install }, old];
    }
    const [ours, old] = await story('@switchyard/recipes');
    expect(ours.texts).toEqual(['shell', 'echo', 'mine', '/kept 1', 'shell', 'shell', 'offline']);
    expect(old).toBe('/old 1');
    expect(ours.stored).toEqual({
      files: ['/shell?__WB_REVISION__=1', '/~offline?__WB_REVISION__=1'],
      'site-runtime-/': ['/kept'],
    });
    // The comparison is of set-ups, not of browsers.
    if (engine === 'chromium') expect(ours).toEqual((await story('serwist'))[0]);
  });

  test.each([
    ['as the browser is', '', 'serwist.addEventListeners();'],
    [
      'without URLPattern',
      'delete self.URLPattern; delete self.InstallEvent?.prototype.addRoutes;',
      'serwist.addEventListeners();',
    ],
    ['with handleFetch', '', `addEventListener('fetch', serwist.handleFetch);`],
  ])('staticRoutes come before the routes, %s', async (_, setUp, listen) => {
    const site = await open({
      worker: `
        import { Serwist } from '@switchyard/recipes';
        ${setUp}
        const serwist = new Serwist({
          staticRoutes: [
            { condition: { urlPattern: '/api/mock' }, source: 'fetch-event' },
            { condition: { urlPattern: '/api/*' }, source: 'network' },
          ],
          requestRules: { condition: { urlPattern: { pathname: '/*.txt' } }, source: { cacheName: 'texts' } },
          runtimeCaching: [{ matcher: () => true, handler: () => new Response('route') }],
        });
        ${listen}`,
    });
    await site.evaluate(async () => (await caches.open('texts')).put('/a.txt', new Response('a')));
    const texts = [];
    for (const url of ['/api/a/b?c', '/api/mock', '/api', '/a.txt', '/b.txt'])
      texts.push(await site.text(url));
    expect(texts).toEqual(['/api/a/b 1', 'route', 'route', 'a', '/b.txt 1']);
    expect(await site.inWorker(() => typeof URLPattern)).toBe(setUp ? 'undefined' : 'function');
    const source = await site.evaluate(
      () => performance.getEntriesByName(`${origin}/api/a/b?c`)[0]?.workerMatchedSourceType,
    );
    expect(source === 'network').toBe(engine === 'chromium' && !setUp);
  });
});

inEachBrowser(
  ({ open }) => {
    test('an update waits for SKIP_WAITING, and staticRouting compiles the precache', async () => {
      const worker = `
        import { Serwist } from '@switchyard/recipes';
        new Serwist({
          precacheEntries: ${JSON.stringify(manifest)}, clientsClaim: true, staticRouting: true,
        }).addEventListeners();`;
      const site = await open({ routes, worker, takeOver: false });
      await site.goto('/');
      await site.text(manifest[1].url);
      const timing = () =>
        site.evaluate(() => performance.getEntriesByType('resource')[0]?.workerFinalSourceType);
      expect(await until(timing)).toBe('cache');

      expect(await site.deploy(worker, { takeOver: false })).toBe('installed');
      await site.evaluate(async () => {
        const { waiting } = await navigator.serviceWorker.ready;
        waiting.postMessage({ type: 'SKIP_WAITING' });
        await new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve));
      });
    });
  },
  { only: ['chromium'] },
);
