import { databaseName, mayStore, resultOf, withStore } from '@switchyard/core/internal';

/** A release that has been replaced. */
export interface EarlierRelease {
  /** The cache keys of its files that no later release has. */
  keys: string[];
  /** The ids of the clients that were open when it was replaced. */
  clients: string[];
}

/** What one scope has in one cache. The database's version is this format's. */
export interface ReleaseRecord {
  /** The running release's keys. Absent until a release has activated. */
  active?: string[];
  /** Newest first. */
  earlier: EarlierRelease[];
  /** Keys of releases that have not activated, in a cache that other scopes may share. */
  incoming: string[];
  /** The integrity value of each file with a revision as it was downloaded, by cache key. */
  digests?: Record<string, string>;
}

/** Requests wait on this database, and WebKit's is known to hang. */
const TIMEOUT_MS = 3000;

/**
 * Gives a cache's record, after `change` has been applied to it in one transaction. Each call has
 * a connection of its own, so there is none to go stale or to block a deletion.
 */
export async function useRecord(
  cacheName: string,
  change?: (record: ReleaseRecord) => ReleaseRecord | undefined,
  database: string = databaseName('precache'),
): Promise<ReleaseRecord> {
  if (change) await mayStore();
  let timer: number | undefined;
  let isOver = false;
  const empty: ReleaseRecord = { earlier: [], incoming: [] };

  async function use(store: IDBObjectStore): Promise<ReleaseRecord> {
    const record = {
      ...empty,
      ...(await resultOf<ReleaseRecord | undefined>(store.get(cacheName))),
    };
    if (!change || isOver) return record;
    const changed = change(record);
    if (changed) store.put(changed, cacheName);
    else store.delete(cacheName);
    return changed ?? record;
  }

  return new Promise<ReleaseRecord>((resolve, reject) => {
    timer = setTimeout(() => reject(new DOMException(database, 'TimeoutError')), TIMEOUT_MS);
    withStore(database, use, { writeTo: change && 'ledgers', version: 1 }).then(
      (record = empty) => resolve(record),
      reject,
    );
  }).finally(() => {
    isOver = true;
    clearTimeout(timer);
  });
}

export const keysOf = (releases: readonly EarlierRelease[]): string[] =>
  releases.flatMap(({ keys }) => keys);
