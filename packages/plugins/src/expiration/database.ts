import { completionOf, databaseName, openDatabase } from '@switchyard/core/internal';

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

let connection: Promise<IDBDatabase> | undefined;

/** Runs `work` in one transaction, and once more on a new connection if that fails. */
export function transact<Value>(
  mode: IDBTransactionMode,
  work: (store: IDBObjectStore) => Value | Promise<Value>,
): Promise<Value> {
  const attempt = async (): Promise<Value> => {
    // With no version given, a release that was rolled back can open what a later one upgraded.
    const database = await (connection ??= openDatabase(databaseName('expiration'), createStore));
    const transaction = database.transaction('entries', mode);
    const [, value] = await Promise.all([
      completionOf(transaction),
      (async () => work(transaction.objectStore('entries')))(),
    ]);
    return value;
  };
  return attempt().catch(() => {
    connection = undefined;
    return attempt();
  });
}
