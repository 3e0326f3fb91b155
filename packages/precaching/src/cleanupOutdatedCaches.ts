import { assert, claimedCaches, logger } from '@switchyard/core';
import {
  forgetCache,
  isNamedForScope,
  precacheName,
  recordCaches,
  recordedCaches,
  recordedUses,
  settle,
} from '@switchyard/core/internal';
import { hasSuccessor } from './storage';

declare const self: ServiceWorkerGlobalScope;

export interface CleanupOutdatedCachesOptions {
  /** Also deletes the caches that an earlier release's strategies used and this one's do not. */
  runtime?: boolean | undefined;
}

/** Deletes a cache, unless this release or another scope uses it. Rejects if that is not known. */
async function retire(name: string): Promise<void> {
  if (name === precacheName() || claimedCaches().has(name)) return;
  const isShared = !isNamedForScope(name) && (await recordedCaches('foreign')).includes(name);
  // A later release may be filling it.
  if (hasSuccessor()) return;
  if (__DEV__ && !isShared) logger.log('Deleting the outdated cache', name);
  if (!isShared) await caches.delete(name);
  // A shared one is forgotten too, so that the last scope to stop using it deletes it.
  await forgetCache(name);
}

/** Precaches that are this scope's by their name, as Workbox's are, which left no record. */
const outdatedByName = async (): Promise<string[]> =>
  (await caches.keys()).filter((name) => name.includes('-precache-') && isNamedForScope(name));

async function outdatedByRecord(runtime: boolean | undefined): Promise<string[]> {
  return [...((await recordedUses()) ?? [])]
    .filter(([name, use]) =>
      use === 'precache'
        ? runtime || name.includes(self.registration.scope)
        : runtime && use === 'runtime',
    )
    .map(([name]) => name);
}

/** On activation, deletes the precaches that this scope had under other names. */
export function cleanupOutdatedCaches(options?: CleanupOutdatedCachesOptions): void {
  const runtime = options?.runtime;
  assert(
    runtime === undefined || typeof runtime === 'boolean',
    'invalid-option',
    __DEV__ && 'cleanupOutdatedCaches: "runtime" must be a boolean.',
  );
  // Whatever the option, so that the release that first passes it knows what came before.
  recordCaches();
  self.addEventListener('activate', (event) => {
    for (const find of [outdatedByName, outdatedByRecord]) {
      // Requests wait for the activation, so it does not wait long for storage.
      event.waitUntil(
        settle(async () =>
          Promise.all((await find(runtime)).map((name) => settle(() => retire(name)))),
        ),
      );
    }
  });
}
