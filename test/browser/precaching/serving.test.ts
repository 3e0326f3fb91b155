import { inEachBrowser } from '../../rig';
import { evict, html, keys, noRestoring, release, sri } from './release';

inEachBrowser(({ open }) => {
  test('serves its files offline under each form of their URLs, and no others', async () => {
    const site = await open({
      routes: { '/docs/index.html': 'docs', '/about.html': 'about' },
      worker: release(
        [
          { url: 'docs/index.html', revision: '1' },
          { url: '/about.html', revision: '1' },
          { url: '/app.1a.js', revision: null },
        ],
        {
          options: `{urlManipulation: ({url}) => url.pathname === '/us' ? [new URL('/about.html', url)] : []}`,
        },
      ),
    });
    expect(await keys(site)).toEqual(['/about.html@1', '/app.1a.js', '/docs/index.html@1']);
    site.down();
    expect(await site.navigate('/docs/?utm_source=a#top')).toBe('docs');
    expect(await site.text('/about')).toBe('about');
    expect(await site.text('/us')).toBe('about');
    expect(await site.text('/app.1a.js', { headers: { authorization: 'A' } })).toBe('/app.1a.js 1');
    expect(await site.text('/app.1a.js?v=2')).toBeNull();
    expect(await site.text('/app.1a.js', { method: 'POST' })).toBeNull();
  });

  test('a shell and a fallback answer offline, also when stored from a redirect', async () => {
    const site = await open({
      routes: {
        '/shell.html': { status: 308, headers: { location: '/moved' } },
        '/moved': html('shell'),
        '/offline.html': 'offline',
      },
      worker: release(
        ['/shell.html', '/offline.html'].map((url) => ({ url, revision: '1' })),
        {
          after: `
          routing.registerRoute(/\\/app\\/(.*)/, precaching.createHandlerBoundToURL('shell.html'));
          routing.registerRoute(/\\/news/, new strategies.NetworkOnly({
            plugins: [new precaching.PrecacheFallbackPlugin({fallbackURL: '/offline.html'})]}))`,
        },
      ),
    });
    site.down();
    expect(await site.navigate('/app/inbox')).toBe('shell');
    expect(await site.text('/news')).toBe('offline');
    expect(
      await site.inWorker(async () => [
        await (await precaching.matchPrecache(new Request('/offline.html'))).text(),
        (await precaching.matchPrecache('/other')) === undefined,
        precaching.getCacheKeyForURL('offline.html'),
      ]),
    ).toEqual(['offline', true, `${site.origin}/offline.html?__WB_REVISION__=1`]);

    site.up();
    await evict(site);
    expect(await site.navigate('/app/inbox')).toBe('shell');
  });

  test('a file is found whatever its Vary, and after a redirect also for a navigation', async () => {
    const site = await open({
      routes: {
        '/vary.1.js': { headers: { vary: 'Accept, X-Mode' }, body: 'vary' },
        '/any.1.js': { headers: { vary: '*' }, body: 'any' },
        '/moved.1.js': { status: 302, headers: { location: '/final.js' } },
      },
      worker: release(['/vary.1.js', '/any.1.js', '/moved.1.js']),
    });
    site.down();
    const init = { headers: { 'x-mode': 'a', accept: 'text/css' } };
    expect(await site.text('/vary.1.js', init)).toBe('vary');
    expect(await site.text('/any.1.js', init)).toBe('any');
    expect(await site.fetch('/moved.1.js', init)).toMatchObject({
      body: '/final.js 1',
      url: `${site.origin}/final.js`,
    });
    expect(await site.navigate('/moved.1.js')).toBe('/final.js 1');
  });

  test('files from another origin are served, also opaque ones', async () => {
    const site = await open({
      routes: { '/cors.js': { headers: { 'access-control-allow-origin': '*' }, body: 'cors' } },
    });
    const [cors, opaque] = ['/cors.js', '/opaque.js'].map((path) => site.otherOrigin + path);
    const before = `precaching.addPlugins([{requestWillFetch: ({request}) =>
      request.url.includes('opaque') ? new Request(request.url, {mode: 'no-cors'}) : request}])`;
    expect(await site.deploy(release([cors, opaque], { before }))).toBe('activated');
    site.down();
    expect(await site.text(cors)).toBe('cors');
    expect(await site.fetch(opaque, { mode: 'no-cors' })).toMatchObject({ type: 'opaque' });
  });

  test('a lost entry is fetched, and stored again only where its content is proved', async () => {
    const site = await open({
      routes: { '/same.js': 'same', '/changed.js': 'old', '/unchanged.js': 'unchanged' },
      worker: release(
        [
          { url: '/hashed.1.js', revision: null },
          { url: '/gone.1.js', revision: null },
          { url: '/same.js', revision: '1', integrity: sri('same') },
          { url: '/changed.js', revision: '1', integrity: sri('old') },
          { url: '/unproved.js', revision: '1' },
          { url: '/unchanged.js', revision: '1' },
        ],
        { before: noRestoring },
      ),
    });
    await evict(site);
    site.route('/gone.1.js', html('not found'));
    site.route('/changed.js', 'new');
    expect(await site.text('/hashed.1.js')).toBe('/hashed.1.js 2');
    expect(await site.text('/gone.1.js')).toBe('not found');
    expect(await site.text('/same.js', { mode: 'no-cors' })).toBe('same');
    expect(await site.text('/changed.js')).toBe('new');
    expect(await site.text('/unproved.js')).toBe('/unproved.js 2');
    expect(await site.text('/unchanged.js')).toBe('unchanged');
    await site.idle();
    expect(await keys(site)).toEqual(['/hashed.1.js', '/same.js@1', '/unchanged.js@1']);
  });

  test('with Cache Storage broken, the server answers', async () => {
    const site = await open({ worker: release(['/app.1.js'], { before: noRestoring }) });
    const isMiss = await site.inWorker(async () => {
      for (const method of ['match', 'open', 'has', 'keys'])
        caches[method] = () => Promise.reject(new DOMException('', 'UnknownError'));
      return (await precaching.matchPrecache('/app.1.js')) === undefined;
    });
    expect(isMiss).toBe(true);
    expect(await site.text('/app.1.js')).toBe('/app.1.js 2');
    await site.idle();
  });

  test('a controller of its own: cache name, plugins, results and no fallback', async () => {
    const site = await open({
      routes: { '/extra.js': { status: 404 } },
      worker: `
        import { clearRuntimeCaches } from '@switchyard/core';
        import { RangeRequestsPlugin } from '@switchyard/plugins';
        import { PrecacheController, PrecacheRoute, PrecacheStrategy } from '@switchyard/precaching';
        import { registerRoute, setCatchHandler } from '@switchyard/routing';
        const controller = new PrecacheController({
          cacheName: 'own', fallbackToNetwork: false, plugins: [new RangeRequestsPlugin()]});
        controller.addToCacheList([{url: '/a.js', revision: '1'}, {url: '/extra.js', optional: true}]);
        const alone = new PrecacheStrategy({cacheName: 'alone'});
        self.addEventListener('install', (event) => {
          controller.install(event).then((result) => (self.result = result));
          event.waitUntil(alone.handle({event, request: '/b.js'}));
        });
        self.addEventListener('activate', controller.activate);
        registerRoute(new PrecacheRoute(controller));
        registerRoute('/b.js', alone);
        setCatchHandler(() => new Response('caught'));
        self.logOut = clearRuntimeCaches;`,
    });
    expect(await site.inWorker(async () => (await logOut(), self.result))).toEqual({
      updatedURLs: [`${site.origin}/a.js`],
      notUpdatedURLs: [],
      failedURLs: [`${site.origin}/extra.js`],
    });
    expect(await site.text('/a.js', { headers: { range: 'bytes=1-4' } })).toBe('a.js');
    expect(await site.text('/b.js')).toBe('/b.js 1');
    expect(await site.text('/extra.js')).toBe('caught');
    expect(site.hits('/extra.js')).toBe(1);
  });
});
