import { gate, holdTimers, inEachBrowser, readsAwaitWrites, until } from '../../rig';
import { inTurn, workerWith } from '../workerWith';

const status = (code) => ({ status: code, body: `status ${code}` });
const caught = `setCatchHandler(() => new Response('caught'));`;

inEachBrowser(({ engine, open }) => {
  test.each([
    ['', ['copy', 'copy', 'status 403', 'status 429']],
    ['fallbackStatuses: [429]', ['status 503', 'status 500', 'status 403', 'copy']],
    ['plugins: [passAll]', ['copy', 'copy', 'status 403', 'status 429']],
  ])(
    'NetworkFirst {%s} uses its copy for the statuses that mean failure',
    async (options, expected) => {
      const site = await open({
        worker: readsAwaitWrites + workerWith(`route('/x', new NetworkFirst({ ${options} }));`),
        routes: {
          '/x': inTurn('copy', ...[503, 500, 403, 429].map(status)),
          '/x/none': status(503),
        },
      });
      const bodies = [];
      for (let n = 0; n < 5; n++) bodies.push(await site.text('/x'));
      expect(bodies).toEqual(['copy', ...expected]);
      expect(await site.text('/x/none')).toBe('status 503');
    },
  );

  test('the soft timeout serves the copy and lets the fetch refresh it, or else waits', async () => {
    const held = gate();
    const site = await open({
      worker: workerWith(`
        self.misses = 0;
        route('/x', new NetworkFirst({ cacheName: 'c', networkTimeoutSeconds: 0.05, plugins: [{
          cachedResponseWillBeUsed: ({ request, cachedResponse }) => (request.url.endsWith('none') && misses++, cachedResponse),
        }] }));`),
      routes: { '/x': inTurn('copy', () => held), '/x/none': () => held },
    });
    await site.text('/x');
    await site.idle();
    expect(await site.text('/x')).toBe('copy');
    const waiting = site.text('/x/none');
    await until(() => site.inWorker(() => misses));
    held.open('late');
    expect(await waiting).toBe('late');
    expect(await site.stored()).toEqual({ c: { '/x': 'late', '/x/none': 'late' } });
  });

  test.each(['', 'enableNavigationPreload();'])(
    'the hard deadline ends a hung request {%s}',
    async (setUp) => {
      const kinds = ['CacheFirst', 'NetworkFirst', 'NetworkOnly', 'StaleWhileRevalidate'];
      const late = gate();
      let closed = 0;
      const site = await open({
        worker: workerWith(`
        ${setUp} ${caught}
        for (const kind of ${JSON.stringify(kinds)}) route('/' + kind, new self[kind]({ networkDeadlineSeconds: 0.5 }));`),
        routes: {
          '*'(request, response) {
            response.on('close', () => closed++);
            late.then(() => response.write('a body that never ends '.repeat(100)));
          },
        },
      });
      expect(await Promise.all(kinds.map((kind) => site.text(`/${kind}`)))).toEqual(
        Array(4).fill('caught'),
      );
      expect(await site.navigate('/NetworkFirst/page')).toBe('caught');
      // An answer that comes too late is let go. Firefox and WebKit keep its connection until the worker stops.
      late.open();
      if (engine === 'chromium') await until(() => closed >= kinds.length);
      await site.idle();
    },
  );

  test('the hard deadline does not cut off a slow body', async () => {
    const held = gate();
    const site = await open({
      worker:
        holdTimers(3000) +
        workerWith(`route('/x', new NetworkOnly({ networkDeadlineSeconds: 3 }));`),
      routes: {
        '/x': (request, response) => {
          response.write('a'.repeat(2000));
          held.then(() => response.end('z'));
        },
        '/x/hung': () => {},
      },
    });
    await site.evaluate(async () => void (self.slow = await fetch('/x')));
    const hung = site.text('/x/hung');
    await until(() => site.hits('/x/hung'));
    await site.inWorker(() => runHeldTimers());
    expect(await hung).toBeNull();
    held.open();
    expect(await site.evaluate(() => slow.text())).toMatch(/^a+z$/);
  });

  test.each([
    'new StaleWhileRevalidate()',
    'raceNetwork(new StaleWhileRevalidate())',
    'new NetworkFirst({ networkTimeoutSeconds: 0.05 })',
  ])('with preload on, %s refreshes the copy that it has served', async (strategy) => {
    const held = gate();
    const site = await open({
      worker: workerWith(`enableNavigationPreload(); route('/x', ${strategy});`),
      routes: { '/x': () => held },
    });
    await site.inWorker(async () => {
      await (await caches.open(cacheNames.runtime)).put('/x', new Response('old'));
    });
    await site.goto('/x');
    expect(await site.evaluate(() => document.body.textContent)).toBe('old');
    held.open('new');
    expect(Object.values(await site.stored())).toEqual([{ '/x': 'new' }]);
  });

  test('offline with preload on: the copy, then the catch handler', async () => {
    const site = await open({
      worker: workerWith(`enableNavigationPreload(); ${caught} route('/x', new NetworkFirst());`),
      routes: { '/x': 'copy' },
    });
    await site.navigate('/x');
    await site.idle();
    site.down();
    expect([
      await site.navigate('/x'),
      await site.navigate('/x/other'),
      await site.navigate('/unrouted'),
    ]).toEqual(['copy', 'caught', null]);
  });

  test('a preload that resolves to an error counts as a network failure', async () => {
    const site = await open({
      worker: workerWith(`
        self.onfetch = (event) => {
          event.preloadResponse.catch(() => {});
          if (self.broken) Object.defineProperty(event, 'preloadResponse', { value: Promise.resolve(Response.error()) });
        };
        route('/x', new NetworkFirst());`),
    });
    await site.navigate('/x');
    await site.idle();
    await site.inWorker(() => (self.broken = true));
    expect(await site.navigate('/x')).toBe('/x 1');
  });
});
