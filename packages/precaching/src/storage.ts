import { ignore } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

export async function storedKeys(cacheName: string): Promise<string[]> {
  if (!(await caches.has(cacheName))) return [];
  return (await (await caches.open(cacheName)).keys()).map(({ url }) => url);
}

export async function deleteKeys(cacheName: string, keys: readonly string[]): Promise<void> {
  if (keys.length === 0) return;
  const cache = await caches.open(cacheName);
  await Promise.all(keys.map((key) => cache.delete(key, { ignoreVary: true })));
}

/** Default names end with the scope. Any other may be in use by another scope's worker too. */
export const isScoped = (cacheName: string): boolean =>
  cacheName.endsWith(`-${self.registration.scope}`);

/** Asked by a worker that is activating: whether a later release has files in the caches. */
export const hasSuccessor = (): boolean =>
  !!(self.registration.installing ?? self.registration.waiting);

/**
 * Installs share this lock and a clean-up needs it alone, so no file goes after an install has
 * counted on it. A clean-up does not wait for it, since activation holds up every request.
 */
export async function withLock<Value>(
  cacheName: string,
  options: { mode: 'shared' } | { ifAvailable: true },
  work: (isFree: boolean) => Promise<Value>,
): Promise<Value> {
  let result: Promise<Value> | undefined;
  try {
    await navigator.locks.request(`switchyard-precache:${cacheName}`, options, (lock) => {
      result = work(!!lock);
      return result.catch(ignore);
    });
  } catch {
    // Without Web Locks, `hasSuccessor` is the only guard.
  }
  return result ?? work(true);
}
