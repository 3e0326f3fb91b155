import { gate, inEachBrowser, patient, readsAwaitWrites, until } from '../../rig';
import { inTurn, workerWith } from '../workerWith';

/** `asked` counts the requests that have got as far as the network. */
const sharing = (kind) =>
  workerWith(`
    self.asked = 0;
    self.strategy = new ${kind}({ plugins: [{ requestWillFetch: ({ request }) => (asked++, request) }] });
    route('/x', strategy);`);

const asked = (site, count) => until(() => site.inWorker((count) => asked === count, count));
const body = 'b'.repeat(300_000);

inEachBrowser(({ engine, open }) => {
  describe.each(['CacheFirst', 'StaleWhileRevalidate'])('%s', (kind) => {
    test.each(['headers', 'body'])('ten requests during slow %s make one fetch', async (slow) => {
      const held = gate();
      const route = (request, response) => {
        if (slow === 'body') response.write(body.slice(0, 2000));
        held.then(() => response.end(body.slice(slow === 'body' ? 2000 : 0)));
      };
      const site = await open({ worker: patient + sharing(kind), routes: { '/x': route } });
      const sizes = site.evaluate(async (waitsForHeaders) => {
        const first = fetch('/x');
        if (waitsForHeaders) await first;
        const all = [first, ...Array.from({ length: 9 }, () => fetch('/x'))];
        return Promise.all(all.map(async (response) => (await (await response).text()).length));
      }, slow === 'body');
      await asked(site, 10);
      held.open();
      expect(await sizes).toEqual(Array(10).fill(body.length));
      expect(site.hits('/x')).toBe(1);
    });

    test('the first caller aborting and another not reading do not hurt the third', async () => {
      const held = gate();
      const site = await open({ worker: patient + sharing(kind), routes: { '/x': () => held } });
      await site.evaluate(
        () =>
          void fetch('/x', { signal: (self.first = new AbortController()).signal }).catch(() => {}),
      );
      await asked(site, 1);
      await site.evaluate(() => void (self.unread = fetch('/x')));
      const third = site.text('/x');
      await asked(site, 3);
      await site.evaluate(() => first.abort());
      held.open(body);
      expect(await third).toBe(body);
      expect(Object.values(await site.stored())).toEqual([{ '/x': body }]);
      expect(site.hits('/x')).toBe(1);
    });
  });

  test('requests that the server could tell apart are not shared', async () => {
    const held = gate();
    const site = await open({
      worker: sharing('CacheFirst'),
      routes: { '/x': ({ hit }) => held.then(() => `${hit}`) },
    });
    const inits = [
      {},
      { headers: { authorization: 'a' } },
      { headers: { authorization: 'b' } },
      { headers: { 'accept-language': 'fr' } },
      { credentials: 'omit' },
    ];
    const bodies = Promise.all(
      inits.map((init) => site.text('/x', { ...init, cache: 'no-store' })),
    );
    await until(() => site.hits('/x') === inits.length);
    held.open();
    expect(new Set(await bodies).size).toBe(inits.length);
  });

  test('requests that trickle in around the answer never fetch again', async () => {
    const site = await open({ worker: readsAwaitWrites + sharing('CacheFirst') });
    await site.evaluate(async () => {
      for (let round = 0; round < 5; round++) {
        const all = [];
        for (let n = 0; n < 20; n++) {
          all.push(fetch(`/x/${round}`).then((response) => response.text()));
          await caches.has('a moment');
        }
        await Promise.all(all);
      }
    });
    expect([0, 1, 2, 3, 4].map((round) => site.hits(`/x/${round}`))).toEqual([1, 1, 1, 1, 1]);
  });

  test('a hung or failed fetch does not take later requests with it', async () => {
    const held = gate();
    const site = await open({
      worker: sharing('CacheFirst'),
      routes: {
        '/x/hung': inTurn(() => held, 'second'),
        '/x/bad': inTurn({ status: 500 }, 'well'),
      },
    });
    const first = site.text('/x/hung', { cache: 'no-store' });
    await until(() => site.hits('/x/hung'));
    expect(await site.text('/x/hung', { cache: 'no-store' })).toBe('second');
    held.open('first');
    expect(await first).toBe('first');
    expect(Object.values(await site.stored())).toEqual([{ '/x/hung': 'second' }]);
    expect(
      await site.evaluate(async () => [
        (await fetch('/x/bad')).status,
        (await fetch('/x/bad')).status,
      ]),
    ).toEqual([500, 200]);
  });

  test('a read that follows a write does not join a fetch from before it', async () => {
    const held = gate();
    const site = await open({
      worker: sharing('StaleWhileRevalidate'),
      routes: { '/x': inTurn(() => held, 'after') },
    });
    const before = site.text('/x', { cache: 'no-store' });
    await until(() => site.hits('/x'));
    await site.text('/save', { method: 'POST' });
    const after = site.text('/x', { cache: 'no-store' });
    await asked(site, 2);
    held.open('before');
    expect([await before, await after]).toEqual(['before', 'after']);
    expect(Object.values(await site.stored())).toEqual([{ '/x': 'after' }]);
  });

  test('a request that joined a fetch has a deadline of its own', async () => {
    const site = await open({
      // Only the first deadline is short.
      worker: `${sharing('CacheFirst')}
        strategy.networkDeadlineSeconds = 600;
        const native = setTimeout;
        self.setTimeout = (run, ms) => (ms === 600_000 && !self.expire ? (self.expire = run, 0) : native(run, ms));`,
      routes: { '/x': inTurn(() => {}, 'second') },
    });
    const first = site.text('/x', { cache: 'no-store' });
    await until(() => site.hits('/x'));
    const second = site.text('/x', { cache: 'no-store' });
    await asked(site, 2);
    await site.inWorker(() => expire());
    expect([await first, await second]).toEqual([null, 'second']);
  });

  test('a shared fetch keeps the referrer', async () => {
    const site = await open({
      worker: sharing('CacheFirst'),
      routes: { '/x': ({ headers }) => headers.referer },
    });
    expect(await site.text('/x')).toBe(`${site.origin}/`);
  });

  test.each([
    '',
    'enableNavigationPreload();',
    `self.onactivate = (event) => event.waitUntil(registration.navigationPreload.enable());`,
  ])('no navigation is sent twice {%s}', async (setUp) => {
    const site = await open({
      worker: workerWith(`
          ${setUp}
          const native = fetch;
          self.fetches = 0;
          self.fetch = (...args) => (fetches++, native(...args));
          const plugins = [{ requestWillFetch: ({ request }) => request, fetchDidFail() {} }];
          for (const kind of ['CacheFirst', 'NetworkFirst', 'NetworkOnly', 'StaleWhileRevalidate']) {
            route('/' + kind, new self[kind]({ plugins, networkDeadlineSeconds: 60 }));
          }
          self.addEventListener('fetch', (event) => {
            if (event.request.url.endsWith('/own')) event.respondWith(new Response('a later listener'));
          });`),
    });
    for (const path of [
      '/CacheFirst',
      '/NetworkFirst',
      '/NetworkOnly',
      '/StaleWhileRevalidate',
      '/unrouted',
    ]) {
      expect(await site.navigate(path)).toContain(path);
      await site.idle();
      // WebKit itself may repeat a preload that is cloned for the cache.
      const mayRepeat =
        engine === 'webkit' && setUp && !['/NetworkOnly', '/unrouted'].includes(path);
      if (!mayRepeat) expect([path, site.hits(path)]).toEqual([path, 1]);
    }
    expect(await site.inWorker(() => fetches)).toBe(setUp ? 0 : 4);
    expect(await site.navigate('/own')).toBe('a later listener');
    const { headers } = site.requests.find(({ path }) => path === '/NetworkFirst');
    expect(headers['service-worker-navigation-preload']).toBe(setUp ? 'true' : undefined);
  });

  test('StaleWhileRevalidate does not revalidate in its fresh period', async () => {
    const site = await open({
      worker: workerWith(`route('/x', new StaleWhileRevalidate({ freshForSeconds: 600 }));`),
    });
    const ask = async () => [await site.text('/x'), await site.idle().then(() => site.hits('/x'))];
    expect([await ask(), await ask()]).toEqual([
      ['/x 1', 1],
      ['/x 1', 1],
    ]);
    await site.inWorker(() => {
      const { now } = Date;
      Date.now = () => now() + 601_000;
    });
    expect([await ask(), await ask()]).toEqual([
      ['/x 1', 2],
      ['/x 2', 2],
    ]);
  });

  test('a miss that comes after the network has answered does not wait for its own write', async () => {
    const site = await open({
      worker:
        readsAwaitWrites +
        workerWith(`
          self.copies = [];
          let begin;
          const writing = new Promise((resolve) => (begin = resolve));
          const match = caches.match.bind(caches);
          caches.match = (...args) => match(...args).finally(() => writing);
          route('/x', new StaleWhileRevalidate({ cacheName: 'c', plugins: [{
            cacheWillUpdate: ({ response }) => (begin(), response),
            cachedResponseWillBeUsed: ({ cachedResponse }) => (copies.push(!!cachedResponse), cachedResponse),
          }] }));`),
    });
    expect(await site.text('/x')).toBe('/x 1');
    expect(await site.inWorker(() => copies)).toEqual([false]);
    expect(await site.stored()).toEqual({ c: { '/x': '/x 1' } });
  });
});

inEachBrowser(
  ({ open }) => {
    test('a navigation that wakes the worker is sent once, though Chromium sends it ahead', async () => {
      const site = await open({ worker: sharing('StaleWhileRevalidate') });
      for (const path of ['/x', '/unrouted']) {
        await site.stopWorker();
        await site.goto(path);
        await site.idle();
        expect([path, site.hits(path)]).toEqual([path, 1]);
      }
    });
  },
  { only: ['chromium'] },
);
