import version1 from '../../fixtures/runtime-v1.json';
import version2 from '../../fixtures/runtime-v2.json';
import version3 from '../../fixtures/runtime-v3.json';
import { gate, inEachBrowser, patient } from '../../rig';
import { workerWith } from '../workerWith';

inEachBrowser(({ open }) => {
  test('the page does not wait for the write, and the event does', async () => {
    const site = await open({
      worker:
        patient +
        workerWith(`
        const held = new Promise((resolve) => (self.resume = resolve));
        route('/x', new CacheFirst({ cacheName: 'c', plugins: [{ cacheDidUpdate: () => held }] }));`),
    });
    expect(await site.text('/x')).toBe('/x 1');
    expect(await site.inWorker(() => rig.open)).toBe(1);
    await site.inWorker(() => resume());
    expect(await site.stored()).toEqual({ c: { '/x': '/x 1' } });
  });

  test('a stored response keeps its URL, type and headers', async () => {
    const headers = { 'access-control-allow-origin': '*', 'content-language': 'fr' };
    const site = await open({
      worker: workerWith(`route('/x', new CacheFirst());`),
      routes: { '/x': { headers, body: 'x' } },
    });
    const url = `${site.otherOrigin}/x`;
    const first = await site.fetch(url);
    await site.idle();
    site.down();
    expect(await site.fetch(url)).toEqual(first);
    expect(first).toMatchObject({ url, type: 'cors', headers: { 'content-language': 'fr' } });
  });

  test.each([
    [1, version1],
    [2, version2],
    [3, version3],
  ])('entries in version %d of the format are served', async (_, fixture) => {
    const site = await open({
      worker: workerWith(`
        route('/x/me', new CacheOnly({ cacheName: 'c' }));
        route('/y/me', new CacheOnly({ cacheName: 'c', partition: () => 7 }));
        route('/x/fresh', new StaleWhileRevalidate({ cacheName: 'c', freshForSeconds: 1e10 }));`),
    });
    await site.evaluate(async (entries) => {
      const cache = await caches.open('c');
      for (const { url, body, headers, key } of entries)
        await cache.put(new Request(url, { headers: key }), new Response(body, { headers }));
    }, fixture);
    const bodies = [
      await site.text('/x/me', { headers: { authorization: 'Bearer a' } }),
      await site.text('/y/me'),
      await site.text('/x/fresh'),
    ];
    expect(bodies).toEqual(fixture.map(({ body }) => body));
    for (const url of ['/x/me', fixture[0].url]) expect(await site.text(url)).toBeNull();
    await site.idle();
    expect(site.hits('/x/fresh')).toBe(0);
  });

  test('fetchOptions apply to all but navigations', async () => {
    const site = await open({
      worker: workerWith(
        `route('/x', new CacheFirst({ fetchOptions: { headers: { 'x-app': 'yes' } } }));`,
      ),
      routes: {
        '/x/a': ({ headers }) => `${headers['x-app']}`,
        '/x/b': ({ headers }) => `${headers['x-app']}`,
      },
    });
    expect([await site.text('/x/a'), await site.navigate('/x/b')]).toEqual(['yes', 'undefined']);
  });

  test("a request's body reaches the server, and stays readable for hooks and the catch handler", async () => {
    const site = await open({
      worker: workerWith(`
        route('/x', new NetworkOnly({ plugins: [{ fetchDidFail: async ({ request }) => (self.lost = await request.text()) }] }), 'POST');
        setCatchHandler(async ({ request }) => new Response(lost + ' ' + (await request.text())));`),
      routes: { '/x': ({ body }) => `got ${body}` },
    });
    expect(await site.text('/x', { method: 'POST', body: 'note' })).toBe('got note');
    site.down();
    expect(await site.text('/x', { method: 'POST', body: 'note' })).toBe('note note');
  });

  test("NetworkOnly's timeout fails the request", async () => {
    const site = await open({
      worker: workerWith(
        `route('/x', new NetworkOnly({ networkTimeoutSeconds: 0.05 })); setCatchHandler(() => new Response('caught'));`,
      ),
      routes: { '/x': () => gate() },
    });
    expect(await site.text('/x')).toBe('caught');
  });

  test('a strategy can be called by hand, with a URL or a fetch event', async () => {
    const site = await open({
      worker: workerWith(`
        self.strategy = new CacheFirst({ cacheName: 'c' });
        self.addEventListener('install', (event) => event.waitUntil(strategy.handleAll({ event, request: '/early' })[1]));
        self.addEventListener('fetch', (event) => event.respondWith(strategy.handle(event)));`),
    });
    expect(await site.stored()).toEqual({ c: { '/early': '/early 1' } });
    expect(await site.text('/early')).toBe('/early 1');
  });

  test('copyResponse copies a same-origin response and refuses others', async () => {
    const site = await open({
      worker: workerWith(''),
      routes: { '/moved': { status: 302, headers: { location: '/x' } } },
    });
    const outcome = await site.inWorker(async (other) => {
      const original = await fetch('/moved');
      const copy = await copyResponse(original, (init) => ({ ...init, status: 203 }));
      const refusal = await copyResponse(await fetch(other, { mode: 'no-cors' })).catch(
        ({ code }) => code,
      );
      return [copy.status, copy.redirected, await copy.text(), await original.text(), refusal];
    }, site.otherOrigin);
    expect(outcome).toEqual([203, false, '/x 1', '/x 1', 'cross-origin-copy-response']);
  });

  test.each([true, false])(
    'logs are grouped by request in the development build alone (%s)',
    async (development) => {
      const site = await open({
        development,
        worker: workerWith(`
        self.lines = [];
        for (const method of ['debug', 'log', 'warn', 'error', 'groupCollapsed', 'groupEnd']) {
          console[method] = (...values) => lines.push(method + ' ' + values.join(' '));
        }
        // With no plugin, Firefox would be left to fetch by itself.
        route('/x', new NetworkOnly({ plugins: [{}] }));`),
      });
      await Promise.all([site.text('/x/1'), site.text('/x/2')]);
      const methods = await site.inWorker(() => lines.map((line) => line.split(' ')[0]));
      const group = ['groupCollapsed', 'debug', 'debug', 'groupEnd'];
      expect(methods).toEqual(development ? [...group, ...group] : []);
    },
  );
});
