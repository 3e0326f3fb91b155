import { assert, cacheNames, claimedCaches } from '@switchyard/core';
import {
  CACHE_RECORDS,
  databaseName,
  deleteCaches,
  isNamedForScope,
  recordedCaches,
  resultOf,
  settle,
} from '@switchyard/core/internal';

/** Longer than for other steps, since giving up on the records leaves caches behind. */
const RECORDS_MS = 10_000;

export interface WipeOptions {
  /** Caches to delete as well, such as those that the app fills by hand. */
  also?: readonly string[] | undefined;
  /** Caches to leave alone, such as one shared with another scope. */
  keep?: readonly string[] | undefined;
  /** Also deletes the writes that wait in background-sync queues. They are lost for good. */
  deleteQueue?: boolean | undefined;
}

/** A misspelt `keep` would delete a cache, so no option is allowed but these and `extra`. */
export function checkWipeOptions(options: WipeOptions, extra: string[] = []): void {
  assert(
    options?.constructor === Object,
    'invalid-option',
    __DEV__ && 'Kill switch: pass an object of options.',
  );
  for (const [option, value] of Object.entries(options) as [string, unknown][]) {
    assert(
      value === undefined ||
        extra.includes(option) ||
        (option === 'deleteQueue'
          ? typeof value === 'boolean'
          : (option === 'also' || option === 'keep') &&
            Array.isArray(value) &&
            value.every((name) => typeof name === 'string')),
      'invalid-option',
      __DEV__ &&
        `Kill switch: cannot use "${option}". "also" and "keep" are arrays of cache names, and "deleteQueue" is a boolean.`,
      { option },
    );
  }
}

const deleteDatabase = (purpose: string): Promise<unknown> =>
  resultOf(indexedDB.deleteDatabase(databaseName(purpose)));

/** What is known to be this scope's: names of caches, and purposes of databases. */
export interface ScopeStorage {
  caches: string[];
  databases: string[];
}

/** Works out what to delete, and changes nothing. Never rejects. */
export async function findScopeStorage({
  also = [],
  keep = [],
  deleteQueue,
}: WipeOptions): Promise<ScopeStorage> {
  const [recorded, existing = []] = await Promise.all([
    settle(() => Promise.all([recordedCaches('own'), recordedCaches('foreign')]), RECORDS_MS),
    settle(() => caches.keys()),
  ]);
  const used = [...claimedCaches().keys(), cacheNames.precache, cacheNames.runtime];
  const names = [...also, ...[...existing, ...used].filter(isNamedForScope)];
  const databases = deleteQueue ? ['queue'] : [];
  // Without the records any other name may be shared. Those caches stay, and so do the records on them.
  if (recorded) {
    const [own, foreign] = recorded;
    names.push(...[...new Set([...used, ...own])].filter((name) => !foreign.includes(name)));
    databases.push(...CACHE_RECORDS);
  }
  return { caches: names.filter((name) => !keep.includes(name)), databases };
}

/** Deletes as much as storage allows, and drops the writes under way. Never rejects. */
export async function wipe({ caches: names, databases }: ScopeStorage): Promise<void> {
  await settle(async () => {
    await deleteCaches(names);
    // A read that had just found its cache has opened it since, and so created it.
    await deleteCaches(names);
  });
  await Promise.all(databases.map((purpose) => settle(() => deleteDatabase(purpose))));
}
