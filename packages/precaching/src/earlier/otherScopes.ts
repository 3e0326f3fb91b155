import { databaseName } from '@switchyard/core/internal';
import { isScoped } from '../storage';
import { keysOf, useLedger } from './ledger';

/** Tells other scopes that use the same cache which files an install is about to count on. */
export async function announce(cacheName: string, keys: readonly string[]): Promise<void> {
  if (isScoped(cacheName)) return;
  await useLedger(cacheName, (ledger) => ({
    ...ledger,
    incoming: [...new Set([...ledger.incoming, ...keys])],
  })).catch(() => {});
}

/** The keys that other scopes' workers count on in this cache. */
export async function foreignKeys(cacheName: string): Promise<Set<string>> {
  const databases = isScoped(cacheName) ? [] : await indexedDB.databases();
  const ledgers = await Promise.all(
    databases
      .filter(
        ({ name }) =>
          name?.startsWith(databaseName('precache', '')) && name !== databaseName('precache'),
      )
      .map(({ name }) => useLedger(cacheName, undefined, name)),
  );
  return new Set(
    ledgers.flatMap(({ active = [], earlier, incoming }) =>
      active.concat(incoming, keysOf(earlier)),
    ),
  );
}
