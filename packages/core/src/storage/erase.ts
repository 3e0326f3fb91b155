// Deleting users' data: the cached responses, and the records that have their URLs.
import { settle } from '../async';
import { withoutFragment } from '../http/url';
import { cacheNames } from './cacheNames';
import { claimedCaches, startEpoch } from './cacheRegistry';
import { ownerOn } from './entryKeys';
import { databaseName, editDatabase, resultOf } from './indexedDB';

/** How long a logout waits for the records to be deleted. */
const RECORDS_MS = 10_000;

/** A record of the expiration plugin: ours, or one of Workbox's that has not been moved yet. */
type ExpirationRecord = { url: string; cache: string; cacheName: string; id?: string };

async function forgetURLs(isGone: (cacheName: string, url: string) => unknown): Promise<void> {
  for (const name of [databaseName('expiration'), 'workbox-expiration']) {
    await editDatabase(name, async (store) => {
      for (const { id, cache, cacheName, url } of await resultOf<ExpirationRecord[]>(
        store.getAll(),
      ))
        if (isGone(cache ?? cacheName, url)) store.delete(id ?? [cache, url]);
    });
  }
}

export interface ClearRuntimeCachesOptions {
  /** Caches to delete as well: those of earlier releases, or of strategies not created yet. */
  also?: readonly string[] | undefined;
  /** Caches to leave alone. */
  keep?: readonly string[] | undefined;
}

/**
 * Deletes the cache of every strategy and pipeline, for all users. Responses that are still on
 * their way are not stored. Precached files and queued requests stay. It rejects if a cache could
 * not be deleted, after it has tried them all.
 */
export async function clearRuntimeCaches({
  also = [],
  keep = [],
}: ClearRuntimeCachesOptions = {}): Promise<void> {
  const claims = claimedCaches();
  const own = [cacheNames.runtime, ...claims.keys()].filter(
    (name) => claims.get(name) !== 'precache' && name !== cacheNames.precache,
  );
  const names = [...new Set(own.concat(also))].filter((name) => !keep.includes(name));
  // Trouble with IndexedDB must not hold up a logout.
  await Promise.all([
    deleteCaches(names),
    settle(() => forgetURLs((name) => names.includes(name)), RECORDS_MS),
  ]);
}

/** Deletes these caches, and drops the cache writes under way. Rejects if one fails, after trying them all. */
export async function deleteCaches(names: readonly string[]): Promise<void> {
  startEpoch();
  const deletions = names.map(async (name) => caches.delete(name));
  await Promise.allSettled(deletions);
  await Promise.all(deletions);
}

/** Deletes the entries of the user with this hash from every cache, also those of earlier releases. */
export async function eraseEntriesOf(id: string): Promise<void> {
  startEpoch();
  const kept = new Map<string, Set<string>>();
  for (const name of await caches.keys()) {
    if (claimedCaches().get(name) === 'precache') continue;
    const cache = await caches.open(name);
    const urls = new Set<string>();
    for (const key of await cache.keys()) {
      if (ownerOn(key)?.startsWith(id)) await cache.delete(key);
      else urls.add(withoutFragment(key.url));
    }
    kept.set(name, urls);
  }
  // For the hits that were noted meanwhile.
  startEpoch();
  // A record can outlast its entry, and does not say whose that was.
  await forgetURLs((name, url) => !kept.get(name)?.has(url));
}
