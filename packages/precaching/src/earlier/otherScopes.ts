import { databaseName, ignore } from '@switchyard/core/internal';
import { isScoped } from '../storage';
import { keysOf, useRecord } from '../releaseRecord';

/** The workers of other scopes, which may use the same cache unless it is named for this one. */
export interface OtherScopes {
  /** Tells them which files an install is about to count on. */
  announce(cacheName: string, keys: readonly string[]): Promise<void>;
  /** The keys that they count on. */
  keysIn(cacheName: string): Promise<Set<string>>;
}

async function announce(cacheName: string, keys: readonly string[]): Promise<void> {
  if (isScoped(cacheName)) return;
  await useRecord(cacheName, (record) => ({
    incoming: [...new Set([...record.incoming, ...keys])],
  })).catch(ignore);
}

async function keysIn(cacheName: string): Promise<Set<string>> {
  // Firefox before 126 cannot list them.
  const databases = isScoped(cacheName) ? [] : ((await indexedDB.databases?.()) ?? []);
  const records = await Promise.all(
    databases
      .filter(
        ({ name }) =>
          name?.startsWith(databaseName('precache', '')) && name !== databaseName('precache'),
      )
      .map(({ name }) => useRecord(cacheName, undefined, name)),
  );
  return new Set(
    records.flatMap(({ active = [], earlier, incoming }) =>
      active.concat(incoming, keysOf(earlier)),
    ),
  );
}

export const otherScopes: OtherScopes = { announce, keysIn };
