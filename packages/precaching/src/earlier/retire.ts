import { logger } from '@switchyard/core';
import { deletePageCaches, staticRouting } from '@switchyard/routing/internal';
import type { Precache } from '../Precache';
import { deleteKeys, hasSuccessor, storedKeys, withLock } from '../storage';
import { keysOf, useRecord, type EarlierRelease } from './releaseRecord';
import { isInUse, rotate } from './rotate';

declare const self: ServiceWorkerGlobalScope;

async function openClients(): Promise<string[]> {
  const clients = await self.clients.matchAll({ includeUncontrolled: true, type: 'all' });
  // Firefox lists service workers too.
  return clients.filter(({ type }) => (type as string) !== 'serviceworker').map(({ id }) => id);
}

function warn(error: unknown): undefined {
  if (__DEV__) logger.warn('Trouble with storage while cleaning up the precache.', error);
}

async function recordActivation(
  { cacheName, settings: { keepReleases }, index, parts }: Precache,
  mayDelete: boolean,
): Promise<string[]> {
  const own = index.ownKeys();
  const [keys, foreign, clients] = await Promise.all([
    storedKeys(cacheName),
    parts.otherScopes?.keysIn(cacheName),
    openClients(),
  ]);
  const stored = keys.filter((key) => !own.has(key) && !foreign?.has(key));
  const activation = { own, stored, clients, keepReleases };

  const { earlier } = await useRecord(cacheName, (record) => ({
    active: [...own],
    earlier: rotate(record, activation),
    incoming: hasSuccessor() ? record.incoming : [],
    digests: Object.fromEntries(
      Object.entries(record.digests ?? {}).filter(([key]) => own.has(key) || hasSuccessor()),
    ),
  })).catch((error: unknown) => {
    warn(error);
    // The newest files, as many as this release has, stand in for the last release.
    const active = stored.slice(-Math.max(own.size, 1));
    return { earlier: rotate({ active, earlier: [] }, activation) };
  });
  index.setEarlier(earlier);

  // Which files the successor counts on is not known here. Its own activation cleans up.
  if (!mayDelete || hasSuccessor()) return [];
  const kept = new Set(keysOf(earlier));
  const outdated = stored.filter((key) => !kept.has(key));
  await deleteKeys(cacheName, outdated);
  // Static routing, where there is any, knows which copies of pages are still in use.
  if (staticRouting.compiled.size === 0) await deletePageCaches([]);
  return outdated;
}

/** Records this release as the running one, deletes what no release needs and gives those keys. Never rejects. */
export async function retireEarlier(precache: Precache): Promise<string[]> {
  const deleting = withLock(precache.cacheName, { ifAvailable: true }, (isFree) =>
    recordActivation(precache, isFree),
  );
  return (await deleting.catch(warn)) ?? [];
}

/** Makes room for an install: deletes the earlier releases whose clients have all gone. Never rejects. */
export async function dropUnused({ cacheName, index, parts }: Precache): Promise<void> {
  // A waiting release may have gone back to some of those files.
  if (self.registration.waiting) return;
  try {
    const [{ active = [], earlier }, foreign = [], clients] = await Promise.all([
      useRecord(cacheName),
      parts.otherScopes?.keysIn(cacheName),
      openClients(),
    ]);
    const isUsed = (release: EarlierRelease): boolean => isInUse(release, clients);
    const own = index.ownKeys();
    const needed = new Set([...own, ...active, ...foreign, ...keysOf(earlier.filter(isUsed))]);
    const unused = keysOf(earlier).filter((key) => !needed.has(key));
    await deleteKeys(cacheName, unused);
  } catch (error) {
    warn(error);
  }
}
