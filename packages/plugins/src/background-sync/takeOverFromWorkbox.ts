import { completionOf, mayExist, openDatabase, resultOf } from '@switchyard/core/internal';
import { addRecord } from './records';
import { toHead, type RequestHead } from './requestData';

const WORKBOX_DATABASE = 'workbox-background-sync';
const WORKBOX_VERSION = 3;

interface WorkboxRecord {
  id: number;
  timestamp: number;
  metadata?: object;
  requestData?: Omit<RequestHead, 'headers'> & {
    headers?: Record<string, string>;
    body?: ArrayBuffer;
  };
}

async function moveEntries(database: IDBDatabase, queue: string): Promise<void> {
  const requests = (mode?: IDBTransactionMode): IDBObjectStore =>
    database.transaction('requests', mode).objectStore('requests');
  for (;;) {
    const last = await resultOf(requests().index('queueName').openCursor(queue, 'prev'));
    if (!last) return;
    const { id, timestamp, metadata, requestData: data } = last.value as WorkboxRecord;
    await addRecord({
      id: crypto.randomUUID(),
      queue,
      timestamp,
      end: 'front',
      source: `workbox:${id}:${timestamp}`,
      // A damaged record is moved all the same, and then reported as unreadable.
      request: {
        head: toHead(data ?? ({} as RequestHead), Object.entries(data?.headers ?? {})),
        body: data?.body instanceof ArrayBuffer ? data.body : new ArrayBuffer(0),
      },
      metadata,
    });
    const store = requests('readwrite');
    store.delete(id);
    await completionOf(store.transaction);
  }
}

/**
 * Moves what Workbox queued under this name ahead of our own entries. It goes from last to first,
 * and copies each (once) before deleting it, so it can be cut off anywhere and run again.
 */
export async function takeOverFromWorkbox(queue: string): Promise<void> {
  const database = (await mayExist(WORKBOX_DATABASE)) && (await openDatabase(WORKBOX_DATABASE));
  if (!database) return;
  try {
    if (database.version !== WORKBOX_VERSION) return;
    // Workbox's database is shared by all scopes, and so is this lock.
    await navigator.locks.request(`switchyard-take-over:${queue}`, () =>
      moveEntries(database, queue),
    );
  } finally {
    database.close();
  }
}
