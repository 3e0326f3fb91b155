import { inEachBrowser, until } from '../../rig';
import { workerWith } from '../workerWith';

const say = `const say = (text) => ({ params }) => new Response(text + (params ? JSON.stringify(params) : ''));`;

inEachBrowser(({ open }) => {
  test('a worker in the named-argument style listens by itself, once', async () => {
    const site = await open({
      worker: workerWith(`
        ${say}
        self.asked = 0;
        const router = new Router();
        router.registerRoute({ route: new Route({ match: ({ url }) => (asked++, url.pathname === '/a' && { n: 1 }), handler: { handle: say('a') } }) });
        router.registerRoutes({ routes: [
          new RegExpRoute({ regExp: /^\\?v=(\\d)$/, urlMatchProperty: 'search', handler: say('b') }),
          new ExpressRoute({ path: '/c/:id', method: 'patch', handler: say('c') }),
          new ExpressRoute({ path: '/broken', handler: () => { throw new Error(); } }),
        ] });
        router.setCatchHandler({ handler: say('caught') });
        router.addFetchListener();`),
    });
    expect(await site.text('/unrouted')).toBe('/unrouted 1');
    expect(await site.inWorker(() => asked)).toBe(1);
    expect([
      await site.text('/a'),
      await site.text('/b?v=2'),
      await site.text('/c/3', { method: 'PATCH' }),
      await site.text('/broken'),
    ]).toEqual(['a{"n":1}', 'b["2"]', 'c{"id":"3"}', 'caught{}']);
  });

  test('a request that nothing matches is left to the browser', async () => {
    const site = await open({
      worker: workerWith(`
        self.answered = 0;
        const { respondWith } = FetchEvent.prototype;
        FetchEvent.prototype.respondWith = function (response) { answered++; respondWith.call(this, response); };
        registerRoute(new NavigationRoute(() => new Response('shell'), { denylist: [/^\\/admin/] }));`),
    });
    expect([
      await site.text('/page'),
      await site.navigate('/admin'),
      await site.navigate('/page'),
    ]).toEqual(['/page 1', '/admin 1', 'shell']);
    expect(await site.inWorker(() => answered)).toBe(1);
  });

  test('paths match as people type them, however this browser encodes them', async () => {
    const paths = ['/café/a b', '/日本語', '/a|b^c', '/it\'s"<q>', '/caf%C3%A9/2', '/😀'];
    const site = await open({
      worker: workerWith(
        `${say} for (const path of ${JSON.stringify(paths)}) registerRoute(new ExpressRoute(path + '/:id', say('')));`,
      ),
    });
    for (const path of paths)
      expect([path, await site.text(`${path}/é x`)]).toEqual([path, '{"id":"é x"}']);
    expect(await site.text('/日本語/100%')).toBe('{"id":"100%"}');
  });

  test('a route takes every spelling, and the handler, cache and server get the one asked for', async () => {
    const site = await open({
      worker: workerWith(`
        const echo = ({ request, url }) => new Response(url.href === request.url && url.pathname + url.hash);
        registerRoute(/\\.(png|jpg|svg)$/, echo);
        registerRoute(new ExpressRoute('/docs/', echo));
        registerRoute('/p/[id]', new CacheFirst({ cacheName: 'c' }));
        registerRoute('/only/', new CacheOnly({ cacheName: 'c' }));
        registerRoute('/old', () => Response.redirect('/old/'));`),
    });
    const echoed = ['/sprite.svg#icon', '/docs', '/docs/index.html'];
    for (const url of echoed) expect(await site.text(url)).toBe(url);
    await site.text('/p/%5Bid%5D/');
    expect(await site.stored()).toEqual({ c: { '/p/%5Bid%5D/': '/p/%5Bid%5D/ 1' } });
    // Neither of these is the worse for a route that names its neighbour.
    expect(await site.text('/only')).toBe('/only 1');
    expect(await site.navigate('/old')).toBe('/old/ 1');
  });

  test.each([true, false])(
    'a matcher that is async or throws is reported and takes nothing (development: %s)',
    async (development) => {
      const site = await open({
        development,
        worker: workerWith(`
        ${say}
        registerRoute(async () => false, say('async'));
        registerRoute(() => Promise.reject(new Error('late')), say('promise'));
        registerRoute(() => { throw new Error('broken matcher'); }, say('thrower'));
        registerRoute(/\\/x/g, say('right'));`),
      });
      expect([await site.text('/x'), await site.text('/x'), await site.text('/y')]).toEqual([
        'right',
        'right',
        '/y 1',
      ]);
      expect((await site.inWorker(() => rig.errors)).slice(0, 3)).toEqual(
        ['async-matcher', 'async-matcher', 'broken matcher'].map((cause) =>
          expect.stringContaining(cause),
        ),
      );
    },
  );

  test("a handler's own error is reported, and a plain outage is not", async () => {
    const site = await open({
      worker: workerWith(
        `route('/bug', () => { throw new Error('a bug'); }); route('/x', new NetworkOnly());`,
      ),
    });
    site.down();
    expect([await site.text('/x'), await site.text('/bug')]).toEqual([null, null]);
    expect(await site.inWorker(() => rig.errors)).toEqual(['Error: a bug']);
  });

  test('CACHE_URLS routes the URLs and always replies', async () => {
    const site = await open({
      worker: workerWith(`route('/x', new CacheFirst({ cacheName: 'c' }));`),
    });
    expect(await site.askToCache(['/x/1', ['/x/2', { credentials: 'omit' }], '/unrouted'])).toBe(
      true,
    );
    expect(await site.stored()).toEqual({ c: { '/x/1': '/x/1 1', '/x/2': '/x/2 1' } });
    site.down();
    expect(await site.askToCache(['/x/3'])).toBe(false);
  });

  test('clientsClaim takes the page over, and a later release can turn preload off', async () => {
    const site = await open({
      takeOver: false,
      worker: workerWith(`clientsClaim(); enableNavigationPreload('v1');`),
    });
    await until(() => site.evaluate(() => !!navigator.serviceWorker.controller));
    const state = () =>
      site.evaluate(async () => (await navigator.serviceWorker.ready).navigationPreload.getState());
    expect(await state()).toEqual({ enabled: true, headerValue: 'v1' });
    await site.deploy(workerWith('disableNavigationPreload();'));
    expect((await state()).enabled).toBe(false);
  });
});
