import { cacheNames, claimedCaches, logger } from '@switchyard/core';
import { useRecord } from './earlier/releaseRecord';
import { hasSuccessor, isScoped } from './storage';

declare const self: ServiceWorkerGlobalScope;

const isOutdated = (name: string): boolean =>
  name.includes('-precache-') &&
  isScoped(name) &&
  name !== cacheNames.precache &&
  !claimedCaches().has(name);

async function deleteOutdated(): Promise<void> {
  const names = (await caches.keys()).filter(isOutdated);
  // A later release may be filling one of them.
  if (hasSuccessor()) return;
  if (__DEV__ && names.length > 0) logger.log('Deleting outdated precaches:', names);
  await Promise.all(
    names.map((name) => Promise.all([caches.delete(name), useRecord(name, () => undefined)])),
  );
}

/** On activation, deletes the precaches that this scope had under other names. */
export function cleanupOutdatedCaches(): void {
  self.addEventListener('activate', (event) => {
    event.waitUntil(
      deleteOutdated().catch((error: unknown) => {
        if (__DEV__) logger.warn('Could not delete outdated precaches.', error);
      }),
    );
  });
}
