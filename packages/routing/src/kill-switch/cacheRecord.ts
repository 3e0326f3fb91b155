declare const self: ServiceWorkerGlobalScope;

// The names of the caches that this scope's workers have used, for a worker that comes to delete them.

export const databaseName = (purpose: string): string =>
  `switchyard-${purpose}:${self.registration.scope}`;

/** Adds `names` to the record, and gives all that it holds. */
export function recordCaches(names: readonly string[]): Promise<string[]> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(databaseName('caches'), 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore('names');
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction('names', 'readwrite');
        const store = transaction.objectStore('names');
        for (const name of names) store.put(true, name);
        const all = store.getAllKeys();
        transaction.oncomplete = () => resolve(all.result as string[]);
        transaction.onabort = () => reject(transaction.error);
      } catch (error) {
        reject(error);
      }
      // Takes effect when the transaction ends.
      opening.result.close();
    };
  });
}
