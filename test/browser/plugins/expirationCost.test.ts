import { inEachBrowser } from '../../rig';
import { deployOver, workerWith } from './workerWith';

/** Counts each call to storage, and each item that one lists or counts. */
const meter = `
  self.cost = {};
  const add = (name, result) => {
    const items = /count/.test(name) ? result : /All|keys/.test(name) ? result.length : 0;
    cost[name] = (cost[name] ?? 0) + 1 + items;
  };
  for (const kind of [Cache, CacheStorage, IDBDatabase, IDBObjectStore, IDBIndex, IDBCursor])
    for (const [method, { value }] of Object.entries(Object.getOwnPropertyDescriptors(kind.prototype)))
      if (typeof value === 'function' && method !== 'constructor')
        kind.prototype[method] = function (...args) {
          const name = kind.name + '.' + method;
          const answer = value.apply(this, args);
          if (answer instanceof IDBRequest) answer.addEventListener('success', () => add(name, answer.result));
          else Promise.resolve(answer).then((result) => add(name, result));
          return answer;
        };`;

async function fill(size) {
  // Ten thousand real puts are slow, so all but the entries hit are records alone.
  const cache = await caches.open('c');
  const headers = { 'x-switchyard-stored': String(Date.now()) };
  for (let n = 0; n < 20; n++) await cache.put(`/${n}`, new Response('stored', { headers }));
  await new CacheExpiration('c', { maxEntries: size }).updateTimestamp('/0');
  const request = indexedDB.open(`switchyard-expiration:${registration.scope}`);
  await new Promise((resolve) => (request.onsuccess = resolve));
  const transaction = request.result.transaction('entries', 'readwrite');
  const store = transaction.objectStore('entries');
  for (let n = 0; n < size; n++)
    store.put({ cache: 'c', url: `${origin}/${n}`, used: Date.now(), stored: Date.now() });
  await new Promise((resolve) => (transaction.oncomplete = resolve));
  request.result.close();
}

/** Makes 20 hits while an earlier batch is held up, so that they share the next whenever it starts. */
async function hit() {
  const ask = (n) => strategy.handle({ event: rig.event, request: `/${n}` });
  const held = new Promise((resolve) => {
    caches.has = (name) => {
      delete caches.has;
      return new Promise(resolve).then(() => caches.has(name));
    };
  });
  await ask(0);
  const release = await held;
  self.cost = {};
  for (let n = 0; n < 20; n++) await ask(n);
  const answering = { ...self.cost };
  release();
  return answering;
}

inEachBrowser(({ open }) => {
  test('hits wait for no record, and cost the same among 1,000 and 10,000', async () => {
    const costs = [];
    for (const size of [1000, 10_000]) {
      const plugin = `new ExpirationPlugin({ maxEntries: ${size}, maxAgeSeconds: 3600 })`;
      const site = await open({ worker: workerWith('new NetworkOnly()') });
      await site.inWorker(fill, size);
      await deployOver(
        site,
        'c',
        workerWith(`new CacheFirst({ cacheName: 'c', plugins: [${plugin}] })`, { before: meter }),
      );
      // The first batch of a worker's run also counts the records.
      for (let round = 0; round < 2; round++) {
        // Each hit reads its response, and the one key that says whose it is.
        expect(await site.inWorker(hit)).toEqual({
          'CacheStorage.match': 20,
          'CacheStorage.open': 20,
          'Cache.keys': 40,
        });
        await site.idle();
      }
      costs.push(await site.inWorker(() => self.cost));
    }
    expect(costs[1]).toEqual(costs[0]);
    // One transaction ends the batch that was held up, and the 20 hits take two.
    expect(costs[0]).toMatchObject({ 'IDBDatabase.transaction': 3, 'IDBObjectStore.put': 20 });
    // The cache is not listed: these are the hits' own keys.
    expect(costs[0]['Cache.keys']).toBe(40);
  });
});
