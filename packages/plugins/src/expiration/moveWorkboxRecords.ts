import { mayExist, openDatabase, resultOf } from '@switchyard/core/internal';
import { transact, type EntryRecord } from './database';

const DATABASE = 'workbox-expiration';

interface WorkboxRecord {
  id: string;
  url: string;
  /** The last read or write. */
  timestamp: number;
}

/** Moves Workbox's records of a cache into ours. Left behind, they would date later entries too. */
export async function moveWorkboxRecords(cache: string): Promise<void> {
  const database = (await mayExist(DATABASE)) && (await openDatabase(DATABASE));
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
