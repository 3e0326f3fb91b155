import { KeptDatabase, mayStore } from '@switchyard/core/internal';

/** What is known of one URL in one cache. Version 1 of the format in docs/storage.md. */
export interface EntryRecord {
  cache: string;
  url: string;
  used: number;
  stored: number;
  /** `stored` is only when the entry was first seen. */
  guessed?: boolean;
}

/** One cache's keys in the store or an index, up to `last`. An array sorts after all else. */
export const within = (cache: string, last: IDBValidKey = []): IDBKeyRange =>
  IDBKeyRange.bound([cache], [cache, last]);

function createStore(database: IDBDatabase): void {
  const store = database.createObjectStore('entries', { keyPath: ['cache', 'url'] });
  for (const time of ['used', 'stored']) store.createIndex(time, ['cache', time]);
}

const database = /* @__PURE__ */ new KeptDatabase({
  purpose: 'expiration',
  stores: ['entries'],
  create: createStore,
  // The kill switch may be what closed the connection.
  beforeRetry: mayStore,
});

/** Runs `work` in one transaction. */
export async function transact<Value>(
  mode: IDBTransactionMode,
  work: (store: IDBObjectStore) => Value | Promise<Value>,
): Promise<Value> {
  await mayStore();
  return database.transact(mode, (transaction) => work(transaction.objectStore('entries')));
}
