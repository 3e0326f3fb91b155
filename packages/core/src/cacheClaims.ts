/**
 * What may happen to a cache that the worker uses.
 * - `runtime`: trimmed when the quota is full, deleted by `clearRuntimeCaches`.
 * - `pinned`: filled by the app and not to be fetched again, so never trimmed; deleted likewise.
 * - `precache`: neither.
 */
export type CacheRole = 'runtime' | 'pinned' | 'precache';

/** The caches that this run of the worker has said are its own. No others are trimmed or cleared. */
export const claims: Map<string, CacheRole> = /* @__PURE__ */ new Map();

/** Marks a cache as this worker's. Strategies do it for theirs. Without a role, an earlier one stays. */
export function claimCache(name: string, role?: CacheRole): void {
  if (claims.get(name) !== 'precache') claims.set(name, role ?? claims.get(name) ?? 'runtime');
}

export function claimedCaches(): ReadonlyMap<string, CacheRole> {
  return claims;
}
