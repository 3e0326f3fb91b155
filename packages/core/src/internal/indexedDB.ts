declare const self: ServiceWorkerGlobalScope;

/** The kill switch finds a scope's databases by this name. */
export const databaseName = (purpose: string, scope: string = self.registration.scope): string =>
  `switchyard-${purpose}:${scope}`;

export const resultOf = <Result>(request: IDBRequest<Result>): Promise<Result> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

export const completionOf = (transaction: IDBTransaction): Promise<unknown> =>
  new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error ?? new DOMException('', 'AbortError'));
  });

/** False only if the database is surely absent. Firefox before 126 cannot list them. */
export const mayExist = async (name: string): Promise<boolean> =>
  (await indexedDB.databases?.())?.some((database) => database.name === name) ?? true;

type Create = (database: IDBDatabase) => unknown;

/**
 * A connection that blocks no deletion. Without `create`, an absent database gives nothing and is not
 * made. WebKit lists its name from then on, so ask `mayExist` before opening someone else's.
 */
export function openDatabase(name: string, create: Create, version?: number): Promise<IDBDatabase>;
export function openDatabase(
  name: string,
  create?: Create,
  version?: number,
): Promise<IDBDatabase | undefined>;
export function openDatabase(
  name: string,
  create?: Create,
  version?: number,
): Promise<IDBDatabase | undefined> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(name, version);
    opening.onupgradeneeded = () => {
      if (create) return create(opening.result);
      resolve(undefined);
      opening.transaction?.abort();
    };
    opening.onerror = (event) => {
      // Firefox reports it as an uncaught error otherwise.
      event.preventDefault();
      reject(opening.error);
    };
    opening.onsuccess = () => {
      const database = opening.result;
      database.onversionchange = () => database.close();
      resolve(database);
    };
  });
}

/**
 * Runs `work` on a database's one store, as one transaction on a connection of its own. A write
 * names the store, which is created if need be. A read of an absent database gives nothing.
 */
export async function withStore<Result>(
  name: string,
  work: (store: IDBObjectStore) => Promise<Result>,
  { writeTo, version }: { writeTo?: string | undefined; version?: number } = {},
): Promise<Result | undefined> {
  const create = writeTo ? (empty: IDBDatabase) => empty.createObjectStore(writeTo) : undefined;
  const database = await openDatabase(name, create, version);
  if (!database) return undefined;
  try {
    const storeName = writeTo ?? database.objectStoreNames[0] ?? '';
    const transaction = database.transaction(storeName, writeTo ? 'readwrite' : 'readonly');
    const [result] = await Promise.all([
      work(transaction.objectStore(storeName)),
      completionOf(transaction),
    ]);
    return result;
  } finally {
    database.close();
  }
}
