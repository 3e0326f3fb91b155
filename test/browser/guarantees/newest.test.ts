import { gate, inEachBrowser, patient, until } from '../../rig';
import { inTurn, workerWith } from '../workerWith';

const networkFirst = (options = '') =>
  workerWith(`route('/x', new NetworkFirst({ cacheName: 'c', ${options} }));`);

inEachBrowser(({ open }) => {
  test.each([
    ['headers', '/x', '/x', ''],
    ['body', '/x', '/x', ''],
    ['headers', '/x#a', '/x#b', ''],
    ['headers', '/x?a', '/x?b', 'matchOptions: { ignoreSearch: true }'],
  ])(
    'an older answer whose %s come last (%s, %s) does not replace a newer',
    async (late, first, second, options) => {
      const held = gate();
      const slow = (request, response) => {
        if (late === 'body') response.write('o'.repeat(2000));
        held.then(() => response.end('old'));
      };
      const site = await open({
        worker: networkFirst(options),
        routes: { '/x': inTurn(slow, 'new') },
      });
      const older = site.text(first, { cache: 'no-store' });
      await until(() => site.hits('/x'));
      expect(await site.text(second, { cache: 'no-store' })).toBe('new');
      await until(() => site.evaluate(async (url) => !!(await caches.match(url)), second));
      held.open();
      expect(await older).toMatch(/old$/);
      await site.idle();
      site.down();
      expect(await site.text(first)).toBe('new');
    },
  );

  test('an older answer is kept when the newer one cannot be stored', async () => {
    const held = gate();
    const site = await open({
      worker: networkFirst(),
      routes: { '/x': inTurn(() => held, { status: 403 }) },
    });
    const older = site.text('/x', { cache: 'no-store' });
    await until(() => site.hits('/x'));
    await site.text('/x', { cache: 'no-store' });
    held.open('old');
    await older;
    expect(await site.stored()).toEqual({ c: { '/x': 'old' } });
  });

  test.each([
    ['ignoreSearch', (value) => [`/x?v=${value}`]],
    ['ignoreVary', (value) => ['/x', { headers: { 'x-v': value } }]],
  ])('with %s a read finds the last answer', async (option, ask) => {
    const site = await open({
      worker: networkFirst(`matchOptions: { ${option}: true }`),
      routes: { '/x': ({ hit }) => ({ headers: { vary: 'x-v' }, body: `answer ${hit}` }) },
    });
    for (const value of ['a', 'b', 'a', 'c', 'b']) {
      site.up();
      const body = await site.text(...ask(value));
      await site.idle();
      site.down();
      expect(await site.text(...ask('z'))).toBe(body);
    }
  });

  test('a read that follows an answer at once finds it, with slow storage', async () => {
    const site = await open({
      worker:
        patient +
        workerWith(`
        const { put } = Cache.prototype;
        Cache.prototype.put = async function (...args) {
          await new Promise((resolve) => setTimeout(resolve, 400));
          return put.apply(this, args);
        };
        registerRoute(({ request }) => request.headers.has('x-read'), new CacheOnly());
        route('/x', new NetworkFirst());`),
    });
    const pairs = await site.evaluate(async () => {
      const text = async (init) => (await fetch('/x', init)).text();
      const read = { headers: { 'x-read': '1' } };
      return [await text(), await text(read), await text(), await text(read)];
    });
    expect(pairs).toEqual(['/x 1', '/x 1', '/x 2', '/x 2']);
  });
});
