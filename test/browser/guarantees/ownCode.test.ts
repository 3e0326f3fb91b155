// The app's own strategies, and its own calls to Cache Storage, beside ours.
import { inEachBrowser, readsAwaitWrites } from '../../rig';
import { cors, workerWith } from '../workerWith';

const as = (authorization) => ({ headers: { authorization } });
const routes = {
  '*': ({ headers, hit }) => ({
    headers: cors,
    body: `${headers.authorization ?? 'guest'} ${hit}`,
  }),
};

/** A cache-first strategy that runs `onMiss`. Its plugin sends `token` to /api/ alone. */
const custom = (onMiss) =>
  readsAwaitWrites +
  workerWith(`
    self.token = 'ann';
    const requestWillFetch = ({ request }) =>
      request.url.includes('/api/') ? new Request(request, { headers: { authorization: token } }) : request;
    class Custom extends Strategy {
      async _handle(request, handler) {
        const cached = await handler.cacheMatch(request);
        if (cached) return cached;
        let response;
        ${onMiss}
        await handler.cachePut(request, response.clone());
        return response;
      }
    }
    route('/api/', new Custom({ cacheName: 'c', plugins: [{ requestWillFetch }] }));`);

inEachBrowser(({ open }) => {
  test.each([
    ['a later GET', `response = await handler.fetch(request); await handler.fetch('/ping');`],
    [
      'a later HEAD',
      `response = await handler.fetch(request); await handler.fetch(new Request('/ping', { method: 'HEAD' }));`,
    ],
    [
      'a GET at the same time',
      `[response] = await Promise.all([handler.fetch(request), handler.fetch('/ping')]);`,
    ],
    [
      'a GET, where the response is rebuilt',
      `response = new Response(await (await handler.fetch(request)).text()); await handler.fetch('/ping');`,
    ],
    [
      'a GET, where the response is from elsewhere',
      `response = new Response(await (await fetch(request, { headers: { authorization: token } })).text()); await handler.fetch('/ping');`,
    ],
  ])("a response stays its own user's beside %s", async (_, onMiss) => {
    const site = await open({ worker: custom(onMiss), routes });
    expect([await site.text('/api/me'), await site.text('/api/me')]).toEqual(['ann 1', 'ann 1']);
    await site.inWorker(() => (self.token = 'bob'));
    expect([await site.text('/api/me'), await site.text('/api/me')]).toEqual(['bob 2', 'bob 2']);
  });

  test.each([
    [
      'a response made of two users',
      `const first = await (await handler.fetch(request)).text();
      token = 'bob';
      response = new Response(first + (await (await handler.fetch('/api/other')).text()));`,
    ],
    [
      'the answer to a HEAD, beside a GET for its URL',
      `response = await handler.fetch(new Request(request.url, { method: 'HEAD' }));
      await handler.fetch(request);`,
    ],
  ])('%s is not stored', async (_, onMiss) => {
    const site = await open({ worker: custom(onMiss), routes });
    expect((await site.fetch('/api/me')).status).toBe(200);
    expect(await site.stored()).toEqual({});
  });

  test("the app finds and deletes a user's entry by its URL", async () => {
    const site = await open({
      routes,
      worker: workerWith(`
        route('/me', new CacheFirst({ cacheName: 'c' }));
        route('/session', new CacheFirst({ cacheName: 'c', partition: 'ann' }));`),
    });
    for (const [url, init, user] of [
      ['/me', as('ann'), 'ann'],
      ['/session', {}, 'guest'],
      ['/session/file', { mode: 'no-cors' }, 'guest'],
    ]) {
      await site.text(url, init);
      await site.idle();
      expect(await site.text(url, init)).toBe(`${user} 1`);
      const outcome = await site.evaluate(async (url) => {
        const cache = await caches.open('c');
        return [await (await cache.match(url))?.text(), await cache.delete(url)];
      }, url);
      expect(outcome).toEqual([`${user} 1`, true]);
      expect(await site.text(url, init)).toBe(`${user} 2`);
    }
  });

  test("CacheOnly serves what the app saved, but not another user's entry or a guest's", async () => {
    const site = await open({
      routes,
      worker: workerWith(`
        import { fromCache, Pipeline } from '@switchyard/pipeline';
        const [online, offline] = [NetworkFirst, CacheOnly].map((Kind) => new Kind({ cacheName: 'c' }));
        route('/fetched', (call) => (self.isReading ? offline : online).handle(call));
        route('/steps', new Pipeline().add(fromCache()));
        route('/', offline);`),
    });
    await site.text('/fetched/guest');
    await site.text('/fetched/bob', as('bob'));
    await site.idle();
    await site.inWorker(() => (self.isReading = true));
    await site.evaluate(async () => {
      const cache = await caches.open('c');
      for (const url of ['/saved', '/steps']) await cache.put(url, new Response('saved'));
      for (const authorization of ['ann', 'bob'])
        await cache.put(
          new Request(`/${authorization}`, { headers: { authorization } }),
          new Response(authorization),
        );
    });
    site.down();
    const bodies = [];
    for (const url of ['/saved', '/steps', '/ann', '/bob', '/fetched/guest', '/fetched/bob'])
      bodies.push(await site.text(url, as('ann')));
    expect(bodies).toEqual(['saved', 'saved', 'ann', null, null, null]);
  });

  test("a guest does not get a user's entry that a write replaces in the middle of the read", async () => {
    const site = await open({
      routes,
      worker: workerWith(`
        const strategy = new NetworkFirst({ cacheName: 'c' });
        route('/me', (call) => (call.request.headers.has('x-read') ? new CacheOnly({ cacheName: 'c' }) : strategy).handle(call));
        const { match } = CacheStorage.prototype;
        caches.match = async (...args) => {
          const found = await match.apply(caches, args);
          if (self.isRacing) {
            self.isRacing = false;
            await strategy.handleAll({ event: { waitUntil() {} }, request: '/me' })[1];
          }
          return found;
        };`),
    });
    await site.text('/me', as('ann'));
    await site.idle();
    await site.inWorker(() => (self.isRacing = true));
    expect(await site.text('/me', { headers: { 'x-read': '1' } })).toBe('guest 2');
  });

  test('an entry with a time is found whatever the response varies on', async () => {
    const site = await open({
      routes: {
        '*': ({ hit, query }) => ({
          headers: { ...cors, vary: query.get('vary') },
          body: `${hit}`,
        }),
      },
      worker: workerWith(`
        import { ExpirationPlugin } from '@switchyard/plugins';
        route('/', new CacheFirst({ plugins: [passAll, new ExpirationPlugin({ maxAgeSeconds: 60 })] }));`),
    });
    const cases = [
      ['/cors', '', 'cors', 'Content-Language'],
      ['/no-cors', '', 'no-cors', 'Accept-Language, content-language'],
      ['/hidden', site.otherOrigin, 'cors', 'Content-Language'],
      ['/opaque', site.otherOrigin, 'no-cors', 'Content-Language'],
    ];
    for (const [path, origin, mode, vary] of [...cases, ...cases]) {
      await site.fetch(`${origin}${path}?vary=${vary}`, { mode });
      await site.idle();
    }
    expect(cases.map(([path]) => [path, site.hits(path)])).toEqual(
      cases.map(([path]) => [path, 1]),
    );
  });
});

inEachBrowser(
  ({ open }) => {
    test('a slow body outlasts the worker under a plain NetworkOnly', async () => {
      const site = await open({
        worker: workerWith(`route('/slow', new NetworkOnly());`),
        routes: {
          '/slow': (request, response) => {
            response.write('x'.repeat(2000));
            // Ten times as long as this browser leaves an idle worker running.
            setTimeout(() => response.end('end'), 3000);
          },
        },
      });
      expect(await site.text('/slow')).toMatch(/end$/);
    });
  },
  { only: ['firefox'], stoppable: true },
);
