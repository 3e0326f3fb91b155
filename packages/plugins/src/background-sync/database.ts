import { freeStorage } from '@switchyard/core';

declare const self: ServiceWorkerGlobalScope;

const FORMAT_VERSION = 1;

export interface Stores {
  entries: IDBObjectStore;
  contents: IDBObjectStore;
}

export const databaseName = (): string => `switchyard-queue:${self.registration.scope}`;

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

let connection: Promise<IDBDatabase> | undefined;

function disconnect(old: Promise<IDBDatabase>): void {
  if (connection === old) connection = undefined;
  old.then((database) => database.close()).catch(() => {});
}

function connect(): Promise<IDBDatabase> {
  const opening = indexedDB.open(databaseName(), FORMAT_VERSION);
  opening.onupgradeneeded = () => {
    const entries = opening.result.createObjectStore('entries', { keyPath: 'id' });
    entries.createIndex('position', ['queue', 'position']);
    entries.createIndex('state', ['queue', 'state', 'position']);
    entries.createIndex('source', 'source');
    opening.result.createObjectStore('contents');
  };
  const opened = resultOf(opening).then((database) => {
    database.onversionchange = database.onclose = () => disconnect(opened);
    return database;
  });
  return opened;
}

type Work<Result> = (stores: Stores) => Promise<Result>;

async function attempt<Result>(mode: IDBTransactionMode, work: Work<Result>): Promise<Result> {
  const used = (connection ??= connect());
  try {
    const transaction = (await used).transaction(['entries', 'contents'], mode, {
      durability: 'strict',
    });
    const completion = completionOf(transaction);
    const result = work({
      entries: transaction.objectStore('entries'),
      contents: transaction.objectStore('contents'),
    });
    // A transaction commits what it has when the code between its requests throws.
    result.catch(() => transaction.abort()).catch(() => {});
    return (await Promise.all([result, completion]))[0];
  } catch (error) {
    // A connection can be lost without any event.
    disconnect(used);
    throw error;
  }
}

/** A transaction that fails has changed nothing, so it can be tried again. */
const withOneRetry = <Result>(task: () => Promise<Result>): Promise<Result> =>
  task().catch(async (error: Error | null) => {
    if (error?.name === 'QuotaExceededError') await freeStorage();
    return task();
  });

/** Runs `work` as one transaction. */
export const transact = <Result>(mode: IDBTransactionMode, work: Work<Result>): Promise<Result> =>
  withOneRetry(() => attempt(mode, work));

/** The same, but gives nothing where there is no database, and creates none. */
export const transactIfPresent = <Result>(
  mode: IDBTransactionMode,
  work: Work<Result>,
): Promise<Result | undefined> =>
  withOneRetry(async () =>
    connection || (await mayExist(databaseName())) ? attempt(mode, work) : undefined,
  );
