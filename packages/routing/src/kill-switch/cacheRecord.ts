declare const self: ServiceWorkerGlobalScope;

// Which scope uses which cache. Cache Storage belongs to the origin, and does not say.

export const databaseName = (purpose: string): string =>
  `switchyard-${purpose}:${self.registration.scope}`;

/** The keys in a database's one store, after adding `added`. Each call has its own connection. */
function keysIn(name: string, added?: readonly string[]): Promise<IDBValidKey[]> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(name);
    opening.onupgradeneeded = () =>
      added ? opening.result.createObjectStore('names') : opening.transaction?.abort();
    opening.onerror = (event) => {
      // Firefox reports it as an uncaught error otherwise.
      event.preventDefault();
      reject(opening.error);
    };
    opening.onsuccess = () => {
      const database = opening.result;
      try {
        const storeName = database.objectStoreNames[0] ?? '';
        const transaction = database.transaction(storeName, added ? 'readwrite' : 'readonly');
        const store = transaction.objectStore(storeName);
        for (const key of added ?? []) store.put(true, key);
        const keys = store.getAllKeys();
        transaction.oncomplete = () => resolve(keys.result);
        transaction.onabort = () => reject(transaction.error);
      } catch (error) {
        reject(error);
      }
      // Takes effect when the transaction ends.
      database.close();
    };
  });
}

export const recordCaches = (names: readonly string[]): Promise<unknown> =>
  keysIn(databaseName('caches'), names);

/** In each of these databases, a key is a cache's name or starts with one. */
export const CACHE_RECORDS: readonly string[] = ['caches', 'expiration', 'precache'];

/** The caches that this scope's workers have kept records on, and those that other scopes' have. */
export async function recordedCaches(): Promise<{ own: string[]; foreign: string[] }> {
  const found = { own: [] as string[], foreign: [] as string[] };
  const reads = (await indexedDB.databases()).map(async ({ name = '' }) => {
    const purpose = CACHE_RECORDS.find((each) => name.startsWith(`switchyard-${each}:`));
    if (!purpose) return;
    const names = new Set((await keysIn(name)).map((key) => String([key].flat()[0])));
    found[name === databaseName(purpose) ? 'own' : 'foreign'].push(...names);
  });
  await Promise.allSettled(reads);
  return found;
}
