import { readFileSync } from 'node:fs';
import { inEachBrowser, until } from '../../rig';
import { deployOver, workerWith } from './workerWith';

const expiring = (limits, { strategy = 'CacheFirst', options = '', first = '', before } = {}) =>
  workerWith(
    `new ${strategy}({ cacheName: 'c', ${options} plugins: [
      ${first}
      new CacheableResponsePlugin({ statuses: [0, 200] }),
      (self.plugin = new ExpirationPlugin(${JSON.stringify(limits)})),
    ] })`,
    { before },
  );

const undated = {
  '*': ({ path, hit }, response) => ((response.sendDate = false), `${path} ${hit}`),
};

const advance = (site, seconds) => site.inWorker((ms) => (self.skew += ms), seconds * 1000);

/** The paths in the cache, one for each entry, once the bookkeeping is done. */
async function paths(site) {
  await site.idle();
  return site.evaluate(async () =>
    (await (await caches.open('c')).keys())
      .map(({ url }) => url.replace(/^http:..[^/]*/, ''))
      .sort(),
  );
}

/** One at a time, since writes end after their responses and in any order. */
async function visit(site, ...urls) {
  for (const url of urls) await site.fetch(url, { mode: 'no-cors' }).then(site.idle);
}

/** Runs in the worker: keeps sweeps from looking at the cache until `self.sweep()`. */
function holdSweeps() {
  const has = caches.has.bind(caches);
  const ready = new Promise((resolve) => (self.sweep = resolve));
  caches.has = (name) => ready.then(() => has(name));
}

const putFromPage = (site, ...urls) =>
  site.evaluate(async (urls) => {
    const cache = await caches.open('c');
    for (const url of urls) await cache.put(url, new Response('from the page'));
  }, urls);

const databases = (site) =>
  site.evaluate(async () => (await indexedDB.databases()).map(({ name }) => name).sort());

const deleteRecords = (site) =>
  site.evaluate(
    () =>
      new Promise((resolve) => {
        indexedDB.deleteDatabase(`switchyard-expiration:${origin}/`).onsuccess = () => resolve();
      }),
  );

const records = (site, name = `switchyard-expiration:${site.origin}/`, store = 'entries') =>
  site.evaluate(
    async (name, store) => {
      const result = (request) => new Promise((r) => (request.onsuccess = () => r(request.result)));
      const database = await result(indexedDB.open(name));
      const all = await result(database.transaction(store).objectStore(store).getAll());
      database.close();
      return all.map(({ url }) => new URL(url).pathname);
    },
    name,
    store,
  );

inEachBrowser(({ open }) => {
  describe('maxEntries', () => {
    test('evicts the least recently used, also after a burst', async () => {
      const site = await open({ worker: expiring({ maxEntries: 3 }) });
      expect(await databases(site)).toEqual([]);
      await visit(site, '/a', '/b', '/c');
      await visit(site, '/a#fragment', '/d');
      expect(await paths(site)).toEqual(['/a', '/c', '/d']);
      expect(await records(site)).toEqual(['/a', '/c', '/d']);
      expect(await databases(site)).toEqual([`switchyard-expiration:${site.origin}/`]);

      await site.evaluate(() =>
        Promise.all(Array.from({ length: 30 }, async (_, n) => (await fetch(`/n${n}`)).text())),
      );
      expect(await paths(site)).toEqual(Array(3).fill(expect.stringMatching(/^.n/)));
    });

    test('counts entries with Vary, of several URLs or of one', async () => {
      const site = await open({
        worker: expiring({ maxEntries: 1 }),
        routes: { '*': ({ hit }) => ({ headers: { vary: 'x-kind' }, body: `${hit}` }) },
      });
      const ask = (url, kind) => site.text(url, { headers: { 'x-kind': kind } });
      for (const url of ['/a', '/b', '/c']) await ask(url, 'one').then(site.idle);
      expect(await paths(site)).toEqual(['/c']);
      for (const kind of ['two', 'three']) await ask('/c', kind).then(site.idle);
      expect(await paths(site)).toEqual(['/c']);
      expect(await ask('/c', 'three')).toBe('3');
    });

    test('credits a hit under ignoreSearch to the entry that answered', async () => {
      const options = 'matchOptions: { ignoreSearch: true },';
      const site = await open({ worker: expiring({ maxEntries: 2 }, { options }) });
      await visit(site, '/a?v=1', '/b');
      await visit(site, '/a?v=2', '/c');
      expect(await paths(site)).toEqual(['/a?v=1', '/c']);
    });

    test('a lower limit in a new release applies at its first hit', async () => {
      const site = await open({ worker: expiring({ maxEntries: 3 }) });
      await visit(site, '/a', '/b', '/c');
      await deployOver(site, 'c', expiring({ maxEntries: 1 }));
      await visit(site, '/b');
      expect(await paths(site)).toEqual(['/b']);
    });
  });

  describe('maxAgeSeconds', () => {
    test.each(['without Date', 'opaque'])('runs from storing, not from use: %s', async (kind) => {
      const site = await open({ worker: expiring({ maxAgeSeconds: 100 }), routes: undated });
      const url = `${kind === 'opaque' ? site.otherOrigin : ''}/a`;
      await visit(site, url, '/forgotten');
      await advance(site, 60);
      await visit(site, url);
      expect(site.hits('/a')).toBe(1);
      await advance(site, 60);
      await visit(site, url, url);
      expect(site.hits('/a')).toBe(2);
      expect(await paths(site)).toEqual(['/a']);
    });

    test('ignores an old Date, and serves nothing expired offline', async () => {
      const site = await open({
        worker: expiring({ maxAgeSeconds: 100 }, { strategy: 'NetworkFirst' }),
        routes: { '/a': { headers: { date: new Date(0).toUTCString() }, body: 'a' } },
      });
      await visit(site, '/a');
      site.down();
      expect(await site.text('/a')).toBe('a');
      await advance(site, 101);
      expect(await site.text('/a')).toBeNull();
      expect(await paths(site)).toEqual([]);
    });

    test('dates what a page stored by its Date, or else from when it is first seen', async () => {
      const site = await open({ worker: expiring({ maxAgeSeconds: 100 }) });
      await putFromPage(site, '/a');
      await site.evaluate(async () => {
        const headers = { date: new Date(Date.now() - 200_000).toUTCString() };
        await (await caches.open('c')).put('/old', new Response('old', { headers }));
      });
      expect([await site.text('/a'), await site.text('/old')]).toEqual(['from the page', '/old 1']);
      await site.idle();
      await advance(site, 101);
      expect(await site.text('/a')).toBe('/a 1');
    });

    test('serves no expired entry after the records are lost', async () => {
      const site = await open({ worker: expiring({ maxAgeSeconds: 100 }), routes: undated });
      const opaque = `${site.otherOrigin}/opaque`;
      await visit(site, '/a', opaque);
      await deleteRecords(site);
      await advance(site, 101);
      await visit(site, '/makes-new-records');
      await visit(site, '/a', opaque);
      expect([site.hits('/a'), site.hits('/opaque')]).toEqual([2, 2]);
    });

    test('an entry that is stored but not yet noted is served, and survives a sweep', async () => {
      const first = '{ cacheDidUpdate: () => self.pause?.() },';
      const site = await open({ worker: expiring({ maxAgeSeconds: 100 }, { first }) });
      const opaque = `${site.otherOrigin}/opaque`;
      await visit(site, '/a', '/b');
      await advance(site, 101);
      await site.inWorker(() => {
        self.paused = [];
        self.pause = () => new Promise((resume) => self.paused.push(resume));
      });
      await site.inWorker(holdSweeps);
      await site.text('/a');
      await site.fetch(opaque, { mode: 'no-cors' });
      await until(() => site.inWorker(() => self.paused.length === 2));
      await site.inWorker(() => self.sweep());
      await until(async () => !(await records(site)).includes('/b'));

      expect(await site.text('/a')).toBe('/a 2');
      await site.fetch(opaque, { mode: 'no-cors' });
      expect(site.hits('/opaque')).toBe(1);
      await site.inWorker(() => self.paused.forEach((resume) => resume()));
      expect(await paths(site)).toEqual(['/a', '/opaque']);
    });
  });

  describe('healing', () => {
    test('entries that a page added count, and those that it deleted do not', async () => {
      const site = await open({ worker: expiring({ maxEntries: 3 }) });
      await visit(site, '/a', '/b', '/c');
      await site.evaluate(async () => (await caches.open('c')).delete('/c'));
      await visit(site, '/d');
      expect(await paths(site)).toEqual(['/a', '/b', '/d']);
      await putFromPage(site, '/z', '/y');
      await visit(site, '/e');
      expect(await paths(site)).toEqual(['/e', '/y', '/z']);
      expect(await records(site)).toEqual(['/e', '/y', '/z']);
    });

    test('the records bound a cache that cannot be listed', async () => {
      const before = `Cache.prototype.keys = async () => { throw new DOMException('', 'AbortError'); };`;
      const site = await open({ worker: expiring({ maxEntries: 2 }, { before }) });
      await visit(site, '/a', '/b', '/c');
      expect(await paths(site)).toEqual(['/b', '/c']);
    });

    test('eviction goes on after the database is deleted or its connection closed', async () => {
      const before = `
        const { transaction } = IDBDatabase.prototype;
        IDBDatabase.prototype.transaction = function (...args) {
          return transaction.apply((self.connection = this), args);
        };`;
      const site = await open({ worker: expiring({ maxEntries: 2 }, { before }) });
      await visit(site, '/b', '/a');
      await deleteRecords(site);
      await visit(site, '/c');
      expect(await paths(site)).toEqual(['/a', '/c']);
      await site.inWorker(() => self.connection.close());
      await visit(site, '/d');
      expect(await paths(site)).toEqual(['/c', '/d']);
    });

    test('a sweep does not bring back a cache that a logout deleted', async () => {
      const site = await open({ worker: expiring({ maxEntries: 2 }) });
      await visit(site, '/a', '/b');
      await site.inWorker(holdSweeps);
      await site.inWorker(async () => {
        await strategy.handle({ event: rig.event, request: '/a' });
        await clearRuntimeCaches();
        self.sweep();
      });
      await site.idle();
      expect(await site.evaluate(() => caches.keys())).toEqual([]);
      expect(await records(site)).toEqual([]);
    });

    test('hits are served while IndexedDB fails, and after their event has ended', async () => {
      const before = `indexedDB.open = () => { throw new DOMException('', 'UnknownError'); };`;
      const site = await open({ worker: expiring({ maxAgeSeconds: 100 }, { before }) });
      await visit(site, '/a');
      expect(await site.text('/a')).toBe('/a 1');
      const late = await site.inWorker(async () => {
        const response = await plugin.cachedResponseWillBeUsed({
          cacheName: 'c',
          request: new Request('/a'),
          cachedResponse: await caches.match('/a'),
          // One that the browser did not dispatch refuses `waitUntil` in the same way.
          event: new ExtendableEvent('ended'),
        });
        return response.text();
      });
      expect(late).toBe('/a 1');
      await site.idle();
    });
  });

  test('purgeOnQuotaError empties the cache, and the write is tried again', async () => {
    const site = await open({ worker: expiring({ maxEntries: 9, purgeOnQuotaError: true }) });
    await visit(site, '/a', '/b', '/c', '/d');
    await site.inWorker(() => {
      const { put } = Cache.prototype;
      Cache.prototype.put = async () => {
        Cache.prototype.put = put;
        throw new DOMException('', 'QuotaExceededError');
      };
    });
    expect(await site.text('/e')).toBe('/e 1');
    expect(await paths(site)).toEqual(['/e']);
    expect(await records(site)).toEqual(['/e']);
  });

  test('adopts a cache that Workbox wrote, with its order and its times', async () => {
    const site = await open({
      routes: undated,
      worker: `
        import { CacheableResponsePlugin } from 'workbox-cacheable-response';
        import { ExpirationPlugin } from 'workbox-expiration';
        import { registerRoute } from 'workbox-routing';
        import { CacheFirst } from 'workbox-strategies';
        for (const cacheName of ['other', 'c'])
          registerRoute(({ url }) => cacheName === 'c' || url.pathname === '/other', new CacheFirst({
            cacheName,
            plugins: [new CacheableResponsePlugin({ statuses: [0, 200] }), new ExpirationPlugin({ maxEntries: 9 })],
          }));`,
    });
    const opaque = `${site.otherOrigin}/opaque`;
    await visit(site, '/a', '/b', opaque, '/other', '/a');

    await deployOver(site, 'c', expiring({ maxEntries: 3, maxAgeSeconds: 100 }));
    await advance(site, 60);
    await visit(site, opaque, '/new');
    expect(site.hits('/opaque')).toBe(1);
    expect(await paths(site)).toEqual(['/a', '/new', '/opaque']);
    expect(await site.text('/a')).toBe('/a 1');
    expect(await records(site, 'workbox-expiration', 'cache-entries')).toEqual(['/other']);
    await advance(site, 60);
    expect(await site.text('/a')).toBe('/a 2');
  });

  test('opens version 1 of its formats', async () => {
    const fixture = JSON.parse(readFileSync('test/fixtures/expiration-v1.json', 'utf8'));
    const site = await open({ worker: expiring({ maxEntries: 2, maxAgeSeconds: 100 }) });
    await site.evaluate(async ({ version, store, keyPath, indexes, records, entries }) => {
      const request = indexedDB.open(`switchyard-expiration:${origin}/`, version);
      request.onupgradeneeded = () => {
        const created = request.result.createObjectStore(store, { keyPath });
        for (const [name, path] of Object.entries(indexes)) created.createIndex(name, path);
        for (const record of records) created.put({ ...record, url: origin + record.url });
      };
      await new Promise((resolve) => (request.onsuccess = resolve));
      request.result.close();
      const cache = await caches.open('c');
      for (const [url, headers] of Object.entries(entries))
        await cache.put(url, new Response('version 1', { headers }));
    }, fixture);
    await site.inWorker((now) => (self.skew = now - Date.now()), fixture.now);
    expect(await site.text('/stamped')).toBe('/stamped 1');
    expect(await paths(site)).toEqual(['/stamped', '/used']);
    expect(await site.text('/used')).toBe('version 1');
  });

  test('CacheExpiration bounds a cache that the app writes', async () => {
    const site = await open({ worker: expiring({ maxEntries: 9 }) });
    await putFromPage(site, '/a', '/b', '/c');
    const seen = await site.inWorker(async () => {
      const expiration = new CacheExpiration('c', { maxEntries: 2, maxAgeSeconds: 100 });
      const count = async () => (await (await caches.open('c')).keys()).length;
      const seen = { unknown: await expiration.isURLExpired('/a') };
      for (const url of ['/b', '/c', '/a#top']) await expiration.updateTimestamp(url);
      await Promise.all([expiration.expireEntries(), expiration.expireEntries()]);
      seen.evicted = !(await caches.match('/b'));
      seen.fresh = await expiration.isURLExpired('/a');
      self.skew += 101_000;
      seen.old = await expiration.isURLExpired('/a');
      await expiration.updateTimestamp('/c');
      await expiration.expireEntries();
      await expiration.delete();
      return { ...seen, deleted: await expiration.isURLExpired('/c'), left: await count() };
    });
    expect(seen).toEqual({
      unknown: true,
      evicted: true,
      fresh: false,
      old: true,
      deleted: true,
      left: 1,
    });
  });
});
