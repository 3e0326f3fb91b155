import { freeStorage } from '@switchyard/core';
import { completionOf, databaseName, mayExist, openDatabase } from '@switchyard/core/internal';

const FORMAT_VERSION = 1;

export interface Stores {
  entries: IDBObjectStore;
  contents: IDBObjectStore;
}

let connection: Promise<IDBDatabase> | undefined;

function disconnect(old: Promise<IDBDatabase>): void {
  if (connection === old) connection = undefined;
  old.then((database) => database.close()).catch(() => {});
}

function createStores(database: IDBDatabase): void {
  const entries = database.createObjectStore('entries', { keyPath: 'id' });
  entries.createIndex('position', ['queue', 'position']);
  entries.createIndex('state', ['queue', 'state', 'position']);
  entries.createIndex('source', 'source');
  database.createObjectStore('contents');
}

function connect(): Promise<IDBDatabase> {
  const opened = openDatabase(databaseName('queue'), createStores, FORMAT_VERSION).then(
    (database) => {
      database.onversionchange = database.onclose = () => disconnect(opened);
      return database;
    },
  );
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
    connection || (await mayExist(databaseName('queue'))) ? attempt(mode, work) : undefined,
  );
