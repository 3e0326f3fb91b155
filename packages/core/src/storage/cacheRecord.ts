// The registry's claims, saved for later releases and other scopes. Cache Storage belongs to the
// origin, and does not say which scope uses which cache.
import { settle } from '../async';
import { claimedCaches, mayStore, onCacheClaimed, type CacheRole } from './cacheRegistry';
import { databaseName, editDatabase, resultOf, withStore } from './indexedDB';

declare const self: ServiceWorkerGlobalScope;

/**
 * How a cache was last used. `lazy`: claimed after the worker's first run, so a release that has
 * not claimed it yet may still do so. `true`, from version 1 of the record: not known.
 */
export type CacheUse = CacheRole | 'lazy' | true;

/** In each of these databases, a key is a cache's name or an array that starts with one. */
export const CACHE_RECORDS: readonly string[] = ['caches', 'expiration', 'precache'];

/** Whether `name` ends with this scope, or with it and `-<version>`. A scope below it does not fit. */
export function isNamedForScope(name: string): boolean {
  const { scope } = self.registration;
  // Without the slash, `/app` would take `/app-admin` for a version.
  return (
    name.endsWith(scope) || (scope.endsWith('/') && /^-[^/]*$/.test(name.split(scope)[1] ?? ''))
  );
}

let isRecording = false;

/** Records this worker's caches at its install, and each that it claims later. Call it in the first run. */
export function recordCaches(): void {
  if (isRecording) return;
  isRecording = true;
  const claims = claimedCaches();
  let eager: Set<string> | undefined;

  async function record(names: string[]): Promise<void> {
    await mayStore();
    const put = async (store: IDBObjectStore, name: string): Promise<void> => {
      const role = claims.get(name);
      // What the app has put there stays in the cache, whatever reads it later.
      const isPinned = role === 'pinned' || (await resultOf(store.get(name))) === 'pinned';
      store.put(isPinned ? 'pinned' : eager?.has(name) ? role : 'lazy', name);
    };
    await withStore(
      databaseName('caches'),
      (store) => Promise.all(names.map((name) => put(store, name))),
      { writeTo: 'names' },
    );
  }

  onCacheClaimed((name) => eager && settle(() => record([name])));
  queueMicrotask(() => (eager = new Set(claims.keys())));
  self.addEventListener('install', (event) =>
    event.waitUntil(settle(() => record([...claims.keys()]))),
  );
}

/** What this scope's releases have recorded with `recordCaches`. */
export const recordedUses = (): Promise<Map<string, CacheUse> | undefined> =>
  withStore(databaseName('caches'), async (store) => {
    const [names, uses] = await Promise.all([
      resultOf(store.getAllKeys()),
      resultOf<CacheUse[]>(store.getAll()),
    ]);
    return new Map(uses.map((use, index) => [names[index] as string, use]));
  });

/**
 * The caches that this scope's workers have records on, or those that other scopes' have. Rejects
 * unless all were read, and so before Firefox 126, which cannot list databases.
 */
export async function recordedCaches(whose: 'own' | 'foreign'): Promise<string[]> {
  if (!indexedDB.databases) throw new DOMException('indexedDB.databases', 'NotSupportedError');
  const reads = (await indexedDB.databases()).map(async ({ name = '' }) => {
    const purpose = CACHE_RECORDS.find((each) => name.startsWith(databaseName(each, '')));
    if (!purpose || (name === databaseName(purpose)) !== (whose === 'own')) return [];
    const keys = (await withStore(name, (store) => resultOf(store.getAllKeys()))) ?? [];
    return keys.map((key) => String([key].flat()[0]));
  });
  return (await Promise.all(reads)).flat();
}

/** Deletes all of this scope's records on a cache. */
export async function forgetCache(name: string): Promise<void> {
  for (const purpose of CACHE_RECORDS) {
    await editDatabase(databaseName(purpose), (store) => {
      store.delete(name);
      store.delete(IDBKeyRange.bound([name], [name, []]));
    });
  }
}
