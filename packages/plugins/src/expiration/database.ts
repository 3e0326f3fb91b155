// The records in IndexedDB: their layout, and bringing them into line with a cache or with Workbox's.
import {
  KeptDatabase,
  mayExist,
  mayStore,
  openDatabase,
  resultOf,
  withoutFragment,
} from '@switchyard/core/internal';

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

/** The URL under which an entry is recorded. */
export const recordURL = ({ url }: Request): string => withoutFragment(url);

/** Added to a time to put it after another, within the same millisecond. */
export const TICK = 0.001;

/** Makes a cache's records agree with its `keys`, and gives those least recently used first. */
export function reconcile(cache: string, keys: readonly Request[]): Promise<Request[]> {
  return transact('readwrite', async (store) => {
    const all = await resultOf<EntryRecord[]>(store.getAll(within(cache)));
    const records = new Map(all.map((record) => [record.url, record]));
    const lastUse = new Map<string, number>();
    // Keys are in the order of storing, so an unknown entry is newer than the one before it.
    let earliest = 0;
    for (const url of new Set(keys.map(recordURL))) {
      const record = records.get(url);
      earliest = record && !record.guessed ? record.stored : earliest + TICK;
      lastUse.set(url, record?.used ?? earliest);
      if (!record)
        store.put({
          cache,
          url,
          used: earliest,
          stored: Date.now(),
          guessed: true,
        } satisfies EntryRecord);
    }
    for (const { url } of all) if (!lastUse.has(url)) store.delete([cache, url]);
    return [...keys].sort((a, b) => lastUse.get(recordURL(a))! - lastUse.get(recordURL(b))!);
  });
}

const WORKBOX_DATABASE = 'workbox-expiration';

interface WorkboxRecord {
  id: string;
  url: string;
  /** The last read or write. */
  timestamp: number;
}

/** Moves Workbox's records of a cache into ours. Left behind, they would date later entries too. */
export async function moveWorkboxRecords(cache: string): Promise<void> {
  const database = (await mayExist(WORKBOX_DATABASE)) && (await openDatabase(WORKBOX_DATABASE));
  if (!database) return;
  const theirs = (mode?: IDBTransactionMode): IDBObjectStore =>
    database.transaction('cache-entries', mode).objectStore('cache-entries');
  try {
    const records = await resultOf<WorkboxRecord[]>(theirs().index('cacheName').getAll(cache));
    await transact('readwrite', (store) => {
      for (const { url, timestamp } of records)
        store.put({ cache, url, used: timestamp, stored: timestamp } satisfies EntryRecord);
    });
    const store = theirs('readwrite');
    for (const { id } of records) store.delete(id);
  } finally {
    database.close();
  }
}
