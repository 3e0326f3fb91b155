// The one registry of this worker's caches. Trimming, logout, clean-up and the kill switch all ask it.

/**
 * What may happen to a cache that the worker uses.
 * - `runtime`: trimmed when the quota is full, deleted by `clearRuntimeCaches`.
 * - `pinned`: filled by the app and not to be fetched again, so never trimmed; deleted likewise.
 * - `precache`: neither.
 */
export type CacheRole = 'runtime' | 'pinned' | 'precache';

type KeyFinder = (url: string) => string | undefined;

/** The caches that this run of the worker has said are its own. No others are trimmed or cleared. */
const claims = /* @__PURE__ */ new Map<string, CacheRole>();
const finders: [cacheName: string, find: KeyFinder][] = [];

/** Told of each cache that is claimed for the first time, or in another role. */
const claimListeners: ((name: string) => unknown)[] = [];

/**
 * Marks a cache as this worker's, so that it is cleared on logout and may be trimmed when the quota
 * is full. Strategies do this for their own caches. Pass the role `pinned` for a cache that must
 * never be trimmed. Without a role, the cache keeps the one that it has.
 */
export function claimCache(name: string, role?: CacheRole): void {
  // Cache Storage takes a number for a name, and lists it as a string.
  const key = String(name);
  const earlier = claims.get(key);
  if (earlier === 'precache' || (earlier && earlier === (role ?? earlier))) return;
  claims.set(key, role ?? 'runtime');
  for (const listener of claimListeners) listener(key);
}

export const onCacheClaimed = (listener: (name: string) => unknown): unknown =>
  claimListeners.push(listener);

/** The caches that this worker has marked as its own with `claimCache`, each with its role. */
export function claimedCaches(): ReadonlyMap<string, CacheRole> {
  return claims;
}

/** Says under which keys this release keeps its files. A precache also holds other releases' revisions. */
export function registerPrecacheKeys(cacheName: string, find: KeyFinder): void {
  finders.push([cacheName, find]);
}

/** This release's key for `url` in a precache, for packages that do not import precaching. */
export function precacheKeyFor(cacheName: string, url: string): string | undefined {
  return finders.map(([name, find]) => (name === cacheName ? find(url) : undefined)).find(Boolean);
}

let checkStorage: (() => Promise<void>) | undefined;

/** Makes `mayStore` ask `check`. A worker that the kill switch has removed runs on for its open tabs. */
export function guardStorage(check: () => Promise<void>): void {
  checkStorage = check;
}

/**
 * Await this right before opening a cache or a database of cache records, since opening creates it.
 * Rejects once the kill switch has deleted them.
 */
export const mayStore = (): Promise<void> | undefined => checkStorage?.();

let clearings = 0;

/**
 * A number that goes up with each `clearRuntimeCaches`. A response is not cached if it has changed
 * since the request began.
 */
export const cacheEpoch = (): number => clearings;

export const startEpoch = (): number => ++clearings;
