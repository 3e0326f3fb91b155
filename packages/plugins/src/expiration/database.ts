declare const self: ServiceWorkerGlobalScope;

/** What is known of one URL in one cache. Version 1 of the format in docs/storage.md. */
export interface EntryRecord {
  cache: string;
  url: string;
  used: number;
  stored: number;
  /** `stored` is only when the entry was first seen. */
  guessed?: boolean;
}

export const result = <Value>(request: IDBRequest<Value>): Promise<Value> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** One cache's keys in the store or an index, up to `last`. An array sorts after all else. */
export const within = (cache: string, last: IDBValidKey = []): IDBKeyRange =>
  IDBKeyRange.bound([cache], [cache, last]);

export async function openDatabase(
  name: string,
  create: (request: IDBOpenDBRequest) => void,
): Promise<IDBDatabase> {
  // With no version given, a release that was rolled back can open what a later one upgraded.
  const request = indexedDB.open(name);
  request.onupgradeneeded = () => create(request);
  const database = await result(request);
  database.onversionchange = () => database.close();
  return database;
}

let connection: Promise<IDBDatabase> | undefined;

/** Runs `work` in one transaction, and once more on a new connection if that fails. */
export function transact<Value>(
  mode: IDBTransactionMode,
  work: (store: IDBObjectStore) => Value | Promise<Value>,
): Promise<Value> {
  const attempt = async (): Promise<Value> => {
    const database = await (connection ??= openDatabase(
      `switchyard-expiration:${self.registration.scope}`,
      (request) => {
        const store = request.result.createObjectStore('entries', { keyPath: ['cache', 'url'] });
        for (const time of ['used', 'stored']) store.createIndex(time, ['cache', time]);
      },
    ));
    const transaction = database.transaction('entries', mode);
    const [, value] = await Promise.all([
      new Promise((resolve, reject) => {
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error);
      }),
      (async () => work(transaction.objectStore('entries')))(),
    ]);
    return value;
  };
  return attempt().catch(() => {
    connection = undefined;
    return attempt();
  });
}
