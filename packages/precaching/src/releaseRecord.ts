// What the precache keeps in IndexedDB. docs/storage.md has the format.
import { databaseName, mayStore, resultOf, withStore } from '@switchyard/core/internal';
import type { Doubt } from './install/verify';

/** Ends a recorded hash that was taken of a download, and so may be of a CDN's rewrite. */
export const OBSERVED = '?';

/** A release that has been replaced. */
export interface EarlierRelease {
  /** The cache keys of its files. Released versions left out those that a later release has. */
  keys: string[];
  /** The ids of the clients that run it. Released versions listed all that were open when it was replaced. */
  clients: string[];
  /** A page in a runtime cache needs it. */
  isForPages?: boolean;
}

/** The last install that found no room: a hash of its keys, and a number of bytes that did not fit. */
export interface FailedForRoom {
  release: string;
  bytes: number;
}

/** What one scope has in one cache. The database's version is this format's. */
export interface ReleaseRecord {
  /** The running release's keys. Absent until a release has activated. */
  active?: string[];
  /** Newest first. */
  earlier: EarlierRelease[];
  /** Keys of releases that have not activated, in a cache that other scopes may share. */
  incoming: string[];
  /** By cache key: the hash that the build gave a file, or else the one that it had when it was stored. */
  hashes: Record<string, string>;
  /** By cache key: the files that were stored although they differ from the build's. */
  provisional: Record<string, Doubt>;
  /** The ids of the clients whose page came from the network and belongs to a later release. */
  ahead: string[];
  failedForRoom?: FailedForRoom | undefined;
}

export const emptyRecord = (): ReleaseRecord => ({
  earlier: [],
  incoming: [],
  hashes: {},
  provisional: {},
  ahead: [],
});

/** Requests wait on this database, and WebKit's is known to hang. */
const TIMEOUT_MS = 3000;

/**
 * Gives the value under `key`, on top of `empty`, after `change` has been applied to it in one
 * transaction. Each call has a connection of its own, so there is none to go stale or to block a deletion.
 */
export async function useValue<Value extends object>(
  key: IDBValidKey,
  empty: Value,
  change?: (value: Value) => Partial<Value>,
  database: string = databaseName('precache'),
): Promise<Value> {
  if (change) await mayStore();
  let timer: number | undefined;
  let isOver = false;

  async function use(store: IDBObjectStore): Promise<Value> {
    const value = { ...empty, ...(await resultOf<Value | undefined>(store.get(key))) };
    if (change && !isOver) store.put(Object.assign(value, change(value)), key);
    return value;
  }

  return new Promise<Value>((resolve, reject) => {
    timer = setTimeout(() => reject(new DOMException(database, 'TimeoutError')), TIMEOUT_MS);
    withStore(database, use, { writeTo: change && 'ledgers', version: 1 }).then(
      (value = empty) => resolve(value),
      reject,
    );
  }).finally(() => {
    isOver = true;
    clearTimeout(timer);
  });
}

/** A cache's record. `change` gives the fields to replace. */
export const useRecord = (
  cacheName: string,
  change?: (record: ReleaseRecord) => Partial<ReleaseRecord>,
  database?: string,
): Promise<ReleaseRecord> => useValue(cacheName, emptyRecord(), change, database);

export const keysOf = (releases: readonly EarlierRelease[]): string[] =>
  releases.flatMap(({ keys }) => keys);
