import { claims } from './cacheClaims';
import { cacheNames } from './cacheNames';

let clearings = 0;

/** Changes with every `clearRuntimeCaches`. A write whose request began in an earlier epoch is dropped. */
export const cacheEpoch = (): number => clearings;

export interface ClearRuntimeCachesOptions {
  /** Caches to delete as well: those of earlier releases, or of strategies not created yet. */
  also?: readonly string[] | undefined;
  /** Caches to leave alone. */
  keep?: readonly string[] | undefined;
}

/**
 * The logout call: deletes every strategy's cache and drops the writes of requests under way.
 * Rejects if a cache could not be deleted, after trying them all.
 */
export async function clearRuntimeCaches({
  also = [],
  keep = [],
}: ClearRuntimeCachesOptions = {}): Promise<void> {
  clearings++;
  const names = [cacheNames.runtime, ...claims.keys()].filter(
    (name) => claims.get(name) !== 'precache' && name !== cacheNames.precache,
  );
  const deletions = [...new Set(names.concat(also))]
    .filter((name) => !keep.includes(name))
    .map(async (name) => caches.delete(name));
  await Promise.allSettled(deletions);
  await Promise.all(deletions);
}
