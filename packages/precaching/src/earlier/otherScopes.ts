import { databaseName, ignore } from '@switchyard/core/internal';
import { isScoped } from '../storage';
import { keysOf, useRecord } from './releaseRecord';

/** Tells other scopes that use the same cache which files an install is about to count on. */
export async function announce(cacheName: string, keys: readonly string[]): Promise<void> {
  if (isScoped(cacheName)) return;
  await useRecord(cacheName, (record) => ({
    ...record,
    incoming: [...new Set([...record.incoming, ...keys])],
  })).catch(ignore);
}

/** The keys that other scopes' workers count on in this cache. */
export async function foreignKeys(cacheName: string): Promise<Set<string>> {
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
