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

async function dropOlderHalf(name: string): Promise<void> {
  const cache = await caches.open(name);
  const keys = await cache.keys();
  await Promise.all(keys.map((key, index) => index < keys.length / 2 && cache.delete(key)));
}

let freeing: Promise<unknown> | undefined;

/**
 * Answers a full quota: runs the registered callbacks and, with `trim`, drops the older half of each runtime
 * cache. Writes that fail together share one round. Never rejects.
 */
export async function freeStorage({ trim = true }: { trim?: boolean } = {}): Promise<void> {
  await (freeing ??= Promise.allSettled([
    ...[...callbacks].map(async (callback) => callback()),
    ...[...claimedCaches()].map(
      ([name, role]) => trim && role === 'runtime' && dropOlderHalf(name),
    ),
  ]));
  freeing = undefined;
}
