import { openDatabase, result, transact, type EntryRecord } from './database';

const DATABASE = 'workbox-expiration';

interface WorkboxRecord {
  id: string;
  url: string;
  /** The last read or write. */
  timestamp: number;
}

/** Moves Workbox's records of a cache into ours. Left behind, they would date later entries too. */
export async function takeOverFromWorkbox(cache: string): Promise<void> {
  // Opening a database creates it. Where they cannot be listed, aborting the upgrade undoes that.
  if ((await indexedDB.databases?.())?.every(({ name }) => name !== DATABASE)) return;
  const database = await openDatabase(DATABASE, ({ transaction }) => transaction?.abort());
  const theirs = (mode?: IDBTransactionMode): IDBObjectStore =>
    database.transaction('cache-entries', mode).objectStore('cache-entries');
  try {
    const records = await result<WorkboxRecord[]>(theirs().index('cacheName').getAll(cache));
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
