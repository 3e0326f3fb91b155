import { inEachBrowser, until } from '../../rig';
import { redirectTo } from '../workerWith';
import { html, imageWidth, storedURLs, svg } from './support';

const routes = {
  '/offline.html': html('offline'),
  '/fallback.svg': svg(7),
  '/a.svg': svg(1),
  '/b.svg': svg(2),
  '/warm': html('warm'),
  '/visited': html('visited'),
  '/app.js': 'self.ran = true',
};

/** Google's hosts are answered inside the worker, so nothing leaves the machine. */
const fakeFonts = `
  const realFetch = fetch;
  self.fetch = async (request, ...rest) =>
    /^https:/.test(request.url) ? new Response('font') : realFetch(request, ...rest);`;

const throughRouter = (url) => {
  navigator.serviceWorker.controller.postMessage({
    type: 'CACHE_URLS',
    payload: { urlsToCache: [url] },
  });
};

const runScript = () =>
  new Promise((resolve) => {
    const script = Object.assign(document.createElement('script'), { src: '/app.js' });
    script.onload = script.onerror = () => resolve(self.ran);
    document.body.append(script);
  });

inEachBrowser(({ open, engine }) => {
  test.each([
    [
      'a sign-in page',
      { '/offline.html': redirectTo('/login'), '/login': html('<input type="password">') },
    ],
    ['a page in place of the image', { '/fallback.svg': html('the shell') }],
    ['an error', { '/offline.html': { status: 404 } }],
  ])('offlineFallback refuses %s, and stores nothing', async (_, wrong) => {
    const site = await open({ routes: { ...routes, ...wrong } });
    const state = await site.deploy(`
      import { offlineFallback } from '@switchyard/recipes';
      offlineFallback({ imageFallback: '/fallback.svg' });`);
    expect([state, await site.evaluate(() => caches.keys())]).toEqual(['redundant', []]);
  });

  test("the six recipes store and answer as Workbox's do", async () => {
    async function story(recipes, strategies) {
      const site = await open({
        routes,
        worker: `
          import * as recipes from '${recipes}';
          import { CacheFirst } from '${strategies}';
          ${fakeFonts}
          recipes.pageCache({ warmCache: ['/warm'], networkTimeoutSeconds: 60 });
          recipes.googleFontsCache();
          recipes.staticResourceCache();
          recipes.imageCache();
          recipes.offlineFallback({ imageFallback: '/fallback.svg' });
          recipes.warmStrategyCache({ urls: ['/data'], strategy: new CacheFirst({ cacheName: 'own' }) });`,
      });
      await site.navigate('/visited');
      await imageWidth(site, '/a.svg');
      await imageWidth(site, `${site.otherOrigin}/b.svg`);
      await site.evaluate(runScript);
      await site.text('/unrouted');
      await site.evaluate(throughRouter, 'https://fonts.googleapis.com/css');
      await site.evaluate(throughRouter, 'https://fonts.gstatic.com/a.woff2');
      await until(async () => Object.keys(await site.stored()).length === 7, 'seven caches');
      const stored = await storedURLs(site);

      site.down();
      await site.goto('/visited');
      const offline = [
        await site.navigate('/warm'),
        await site.navigate('/never'),
        await imageWidth(site, '/a.svg'),
        await imageWidth(site, `${site.otherOrigin}/b.svg`),
        await imageWidth(site, '/never.svg'),
        await site.evaluate(runScript),
      ];
      // Workbox leaves the failed refresh of the script unhandled.
      if (recipes === 'workbox-recipes') await site.goto('about:blank');
      return { stored, offline };
    }
    const ours = await story('@switchyard/recipes', '@switchyard/strategies');
    expect(ours.offline).toEqual(['warm', 'offline', 1, 2, 7, true]);
    // The comparison is of set-ups, not of browsers.
    if (engine === 'chromium')
      expect(ours).toEqual(await story('workbox-recipes', 'workbox-strategies'));
  });

  test('options apply, and the offline page outlasts a redirect and a logout', async () => {
    const site = await open({
      routes: {
        ...routes,
        '/offline.html': redirectTo('/offline'),
        '/offline': html('offline', { vary: 'accept' }),
        '/dead': (_, response) => void response.destroy(),
      },
      worker: `
        import { clearRuntimeCaches } from '@switchyard/core';
        import * as recipes from '@switchyard/recipes';
        Object.assign(self, { clearRuntimeCaches, recipes });
        const plugins = [{ cacheWillUpdate: ({ request, response }) => request.url.endsWith('no') ? null : response }];
        recipes.pageCache({ cacheName: 'p', plugins, warmCache: ['/dead', '/warm'] });
        recipes.imageCache({
          cacheName: 'i', plugins, maxEntries: 1, matchCallback: ({ url }) => url.pathname.startsWith('/img'),
        });
        recipes.offlineFallback();`,
    });
    for (const url of ['/img/1', '/img/2', '/img/no']) {
      await site.text(url);
      await site.idle();
    }
    await imageWidth(site, '/a.svg');
    await until(async () => (await storedURLs(site)).i.length === 1, 'an eviction');
    expect(await storedURLs(site)).toEqual({
      p: ['/warm'],
      i: ['/img/2'],
      'workbox-offline-fallbacks': ['/offline.html'],
    });

    await site.inWorker(() => clearRuntimeCaches());
    site.down();
    expect(await site.navigate('/warm')).toBe('offline');
    expect(await site.text('/img/2')).toBeNull();

    const codes = await site.inWorker(() =>
      [
        () => recipes.pageCache({ warmCache: '/one' }),
        () => recipes.warmStrategyCache({ urls: [] }),
        () => recipes.offlineFallback({ imageFallback: ['/a'] }),
        () => recipes.appShell('/index.html'),
        () => recipes.appShell({ url: '/absent.html' }),
      ].map((misuse) => {
        try {
          misuse();
        } catch (error) {
          return error.code;
        }
      }),
    );
    expect(codes).toEqual([...Array(4).fill('invalid-option'), 'non-precached-url']);
  });

  test('appShell gives the shell, but asks the server first for what looks like a file', async () => {
    const site = await open({
      routes: {
        '/shell.html': html('shell'),
        '/terms.txt': 'terms',
        '/moved.txt': redirectTo('/terms.txt'),
        '/secret.txt': { status: 403, body: 'forbidden' },
        '/admin': html('admin'),
        '*': { status: 404, body: 'not found' },
      },
      worker: `
        import { precacheAndRoute } from '@switchyard/precaching';
        import { appShell } from '@switchyard/recipes';
        precacheAndRoute([{ url: '/shell.html', revision: '1' }]);
        appShell({ url: '/shell.html', denylist: [/^\\/admin/] });`,
    });
    const expected = {
      '/v1.2/users?file=a.txt': 'shell',
      '/users/j.doe': 'shell',
      '/terms.txt': 'terms',
      '/moved.txt': 'terms',
      '/secret.txt': 'forbidden',
      '/admin': 'admin',
    };
    const seen = {};
    for (const url of Object.keys(expected)) seen[url] = await site.navigate(url);
    expect(seen).toEqual(expected);
    expect(site.hits('/users/j.doe')).toBeGreaterThan(0);
    expect(await site.text('/users/7')).toBe('not found');

    site.down();
    expect(await site.navigate('/users/j.doe')).toBe('shell');
    expect(await site.navigate('/users/7')).toBe('shell');
  });
});
