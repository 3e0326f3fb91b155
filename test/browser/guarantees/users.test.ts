import { gate, inEachBrowser, readsAwaitWrites, until } from '../../rig';
import { workerWith } from '../workerWith';

const as = (token) => ({ headers: { authorization: `secret-${token}` }, cache: 'no-store' });
const me = (headers) => (request) => ({
  headers,
  body: `${request.headers.authorization?.slice(7) ?? 'guest'} ${request.hit}`,
});
const routes = { '/me': me(), '/me/vary': me({ vary: 'authorization' }) };

async function everythingStored() {
  const entries = [];
  for (const name of await caches.keys()) {
    const cache = await caches.open(name);
    for (const key of await cache.keys()) {
      entries.push([name, key.url, ...key.headers, ...(await cache.match(key)).headers].join());
    }
  }
  return entries;
}

inEachBrowser(({ open }) => {
  test.each([
    ['StaleWhileRevalidate', '/me', ''],
    ['CacheFirst', '/me/vary', ''],
    ['NetworkFirst', '/me', 'matchOptions: { ignoreSearch: true, ignoreVary: true }'],
    ['CacheFirst', '/me', 'plugins: [{ cacheKeyWillBeUsed: ({ request }) => request.url }]'],
  ])('%s serves %s to its own credential alone {%s}', async (kind, url, options) => {
    const site = await open({
      worker: workerWith(`route('/me', new ${kind}({ ${options} }));`),
      routes,
    });
    for (const [index, token] of ['a', 'b', 'c'].entries()) {
      expect(await site.text(url, as(token))).toBe(`${token} ${index + 1}`);
      await site.idle();
    }
    site.down();
    expect([
      await site.text(url, as('c')),
      await site.text(url, as('b')),
      await site.text(url),
    ]).toEqual(['c 3', null, null]);
    const entries = await site.evaluate(everythingStored);
    expect(entries).toEqual([expect.not.stringContaining('secret')]);
  });

  test.each(['', '{ cacheKeyWillBeUsed: ({ request }) => request.url }'])(
    "a guest's copy is not served to someone who has logged in [%s]",
    async (plugin) => {
      const site = await open({
        worker: workerWith(`route('/me', new CacheFirst({ plugins: [${plugin}] }));`),
        routes,
      });
      await site.text('/me');
      await site.idle();
      expect(await site.text('/me', as('a'))).toBe('a 2');
    },
  );

  test.each([
    [
      'a plugin',
      `plugins: [{ requestWillFetch: ({ request }) => new Request(request, { headers: { authorization: token } }) }]`,
    ],
    ['fetchOptions', `fetchOptions: { headers: { authorization: token } }`],
  ])('a credential added by %s counts', async (_, options) => {
    const site = await open({
      worker:
        readsAwaitWrites +
        workerWith(
          `self.token = 'secret-a'; route('/me', (given) => new CacheFirst({ ${options} }).handle(given));`,
        ),
      routes,
    });
    expect([await site.text('/me'), await site.text('/me')]).toEqual(['a 1', 'a 1']);
    await site.inWorker(() => (self.token = 'secret-b'));
    expect(await site.text('/me')).toBe('b 2');
  });

  test('partition supplies the identity, fails closed, or opts out', async () => {
    const site = await open({
      worker:
        readsAwaitWrites +
        workerWith(`
        self.who = async () => 'secret-ann';
        route('/me/vary', new CacheFirst({ partition: false }));
        route('/me', new CacheFirst({ partition: () => who() }));`),
      routes,
    });
    expect([await site.text('/me', as(1)), await site.text('/me', as(2))]).toEqual(['1 1', '1 1']);
    await site.inWorker(() => void (self.who = () => 'secret-bob'));
    expect([await site.text('/me'), await site.text('/me')]).toEqual(['guest 2', 'guest 2']);
    await site.inWorker(() => void (self.who = () => Promise.reject(new Error())));
    expect([await site.text('/me'), await site.text('/me')]).toEqual(['guest 3', 'guest 4']);
    await site.inWorker(() => void (self.who = () => ''));
    expect([await site.text('/me', as('a')), await site.text('/me', as('b'))]).toEqual([
      'a 5',
      'b 6',
    ]);

    expect([await site.text('/me/vary', as('a')), await site.text('/me/vary', as('b'))]).toEqual([
      'a 1',
      'a 1',
    ]);
    await site.idle();
    expect((await site.evaluate(everythingStored)).join()).not.toContain('secret');
  });

  test('an answer belongs to whoever was logged in when it was asked for', async () => {
    const held = gate();
    const site = await open({
      worker: workerWith(
        `self.user = 'ann'; route('/me', new NetworkFirst({ partition: () => user }));`,
      ),
      routes: { '/me': () => held },
    });
    const answer = site.text('/me');
    await until(() => site.hits('/me'));
    await site.inWorker(() => (self.user = 'bob'));
    held.open("ann's");
    await answer;
    await site.idle();
    site.down();
    expect(await site.text('/me')).toBeNull();
  });

  test.each(['headers', 'body', 'put'])(
    'logout clears runtime caches and a write waiting on its %s',
    async (stage) => {
      const held = gate();
      const site = await open({
        worker: workerWith(`
        route('/me', new CacheFirst({ cacheName: 'c' }));
        route('/default', new NetworkFirst());
        route('/kept', new NetworkFirst({ cacheName: 'kept' }));
        claimCache('release', 'precache');
        const { put } = Cache.prototype;
        Cache.prototype.put = async function (key, response) {
          if (${stage === 'put'} && key.url.endsWith('/late')) await new Promise((resolve) => (self.resume = resolve));
          return put.call(this, key, response);
        };`),
        routes: {
          '/me/late': (request, response) => {
            if (request.hit > 1 || stage === 'put') return `late ${request.hit}`;
            if (stage === 'body') response.write('x'.repeat(2000));
            held.then(() => response.end('late 1'));
          },
        },
      });
      await site.evaluate(() =>
        Promise.all(['release', 'foreign', 'earlier'].map((name) => caches.open(name))),
      );
      for (const url of ['/me', '/default', '/kept']) await site.text(url);
      await site.idle();
      const late = site.text('/me/late');
      await until(() =>
        stage === 'put' ? site.inWorker(() => !!self.resume) : site.hits('/me/late'),
      );
      await site.inWorker(() => clearRuntimeCaches({ also: ['earlier'], keep: ['kept'] }));
      held.open();
      await site.inWorker(() => self.resume?.());
      expect(await late).toMatch(/late 1$/);
      await site.idle();
      expect((await site.evaluate(() => caches.keys())).sort()).toEqual([
        'foreign',
        'kept',
        'release',
      ]);
      expect(await site.text('/me')).toBe('/me 2');
      expect(await site.stored()).toEqual({ c: { '/me': '/me 2' }, kept: { '/kept': '/kept 1' } });
    },
  );
});
