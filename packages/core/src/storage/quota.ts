import { ignore } from '../async';
import { assert } from '../errors';
import { claimedCaches } from './cacheRegistry';

const callbacks: Set<() => unknown> = /* @__PURE__ */ new Set();

/** Runs `callback` whenever a write finds the quota full, before the write is tried again. */
export function registerQuotaErrorCallback(callback: () => unknown): void {
  assert(
    typeof callback === 'function',
    'invalid-callback',
    __DEV__ && 'registerQuotaErrorCallback: pass a function.',
  );
  callbacks.add(callback);
}

/** About what Chromium charges for an opaque response, whose real size it hides. */
export const OPAQUE_BYTES = 7e6;

/**
 * Deletes the older half of each runtime cache, and more if it takes more to free `bytes`. If all of
 * them together are too small for that, it deletes nothing.
 */
async function trimCaches(bytes: number): Promise<void> {
  // From 0 for the oldest in its cache to 1.
  const entries: [place: number, cache: Cache, key: Request][] = [];
  for (const [name, role] of claimedCaches()) {
    if (role !== 'runtime') continue;
    const cache = await caches.open(name);
    // Chromium refuses to list a very large cache.
    const keys = await cache.keys().catch(ignore);
    keys?.forEach((key, index) => entries.push([index / keys.length, cache, key]));
  }
  const deletions: (() => unknown)[] = [];
  for (const [place, cache, key] of entries.sort(([one], [other]) => one - other)) {
    if (bytes > 0) {
      const response = await cache.match(key);
      if (response) bytes -= response.status ? (await response.blob()).size : OPAQUE_BYTES;
    } else if (place >= 0.5) break;
    deletions.push(() => cache.delete(key));
  }
  if (bytes <= 0) await Promise.all(deletions.map(async (callback) => callback()));
}

async function makeRoom(trim: boolean, bytes: number): Promise<unknown> {
  const { quota = 0, usage = Infinity } =
    (await navigator.storage?.estimate?.().catch(ignore)) ?? {};
  // Chromium always reports gigabytes of room. The write has just failed, so such room is not counted.
  if (quota > usage && quota - usage < bytes) bytes -= quota - usage;
  if (bytes > usage) return;
  return Promise.allSettled([
    ...[...callbacks].map(async (callback) => callback()),
    trim && trimCaches(bytes),
  ]);
}

let freeing: Promise<unknown> | undefined;

/**
 * Answers a full quota: runs the registered callbacks and, with `trim`, drops the older entries of the
 * runtime caches. No entry is dropped for a write of `bytes` unless that is sure to make it fit. Writes that fail
 * together share one round. Never rejects.
 */
export async function freeStorage({
  trim = true,
  bytes = 0,
}: { trim?: boolean; bytes?: number } = {}): Promise<void> {
  await (freeing ??= makeRoom(trim, bytes));
  freeing = undefined;
}
