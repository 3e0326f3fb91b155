/**
 * What may happen to a cache that the worker uses.
 * - `runtime`: trimmed when the quota is full, deleted by `clearRuntimeCaches`.
 * - `pinned`: filled by the app and not to be fetched again, so never trimmed; deleted likewise.
 * - `precache`: neither.
 */
export type CacheRole = 'runtime' | 'pinned' | 'precache';

/** The caches that this run of the worker has said are its own. No others are trimmed or cleared. */
export const claims: Map<string, CacheRole> = /* @__PURE__ */ new Map();

/** Told of each cache that is claimed for the first time, or in another role. */
export const claimWatcher: { onChange?: (name: string) => unknown } = {};

/** Marks a cache as this worker's. Strategies do it for theirs. Without a role, an earlier one stays. */
export function claimCache(name: string, role?: CacheRole): void {
  // Cache Storage takes a number for a name, and lists it as a string.
  const key = String(name);
  const earlier = claims.get(key);
  if (earlier === 'precache' || (earlier && earlier === (role ?? earlier))) return;
  claims.set(key, role ?? 'runtime');
  claimWatcher.onChange?.(key);
}

export function claimedCaches(): ReadonlyMap<string, CacheRole> {
  return claims;
}
