// Deletes the files that no release needs any more.
import { logger } from '@switchyard/core';
import { deletePageCaches, staticRouting } from '@switchyard/routing/internal';
import type { PrecacheState } from '../PrecacheState';
import { emptyRecord, keysOf, useRecord, type ReleaseRecord } from '../releaseRecord';
import { deleteKeys, hasSuccessor, storedKeys, withLock } from '../storage';
import { stillNeeded } from './rotate';

declare const self: ServiceWorkerGlobalScope;

export async function openClients(): Promise<Client[]> {
  const clients = await self.clients.matchAll({ includeUncontrolled: true, type: 'all' });
  // Firefox lists service workers too.
  return clients.filter(({ type }) => (type as string) !== 'serviceworker');
}

function warn(error: unknown): undefined {
  if (__DEV__) logger.warn('Trouble with storage while cleaning up the precache.', error);
}

/** The record if it can be read, the open clients, this release's keys, and the other keys that are this scope's. */
async function survey({ cacheName, index, parts, groups }: PrecacheState): Promise<{
  record: ReleaseRecord | undefined;
  clients: string[];
  own: Set<string>;
  others: string[];
}> {
  const [record, clients, keys, foreign, knowsSaved = true] = await Promise.all([
    useRecord(cacheName).catch(warn),
    openClients(),
    storedKeys(cacheName),
    parts.otherScopes?.keysIn(cacheName),
    groups?.load(),
  ]);
  const own = index.ownKeys();
  // Without the list of the files that were stored later, any file may be this release's.
  const others = (knowsSaved ? keys : []).filter((key) => !own.has(key) && !foreign?.has(key));
  return { record, clients: clients.map(({ id }) => id), own, others };
}

async function retire(
  precache: PrecacheState,
  isActivation: boolean,
  mayDelete: boolean,
  pinned: Promise<readonly Client[]> | undefined,
): Promise<string[]> {
  const { cacheName, settings, index } = precache;
  const { record: read, clients, own, others } = await survey(precache);
  if (!isActivation && !(read && mayDelete && !hasSuccessor())) return [];
  // Without a record to read, the newest files, as many as this release has, stand in for the last release.
  const before = read ?? { ...emptyRecord(), active: others.slice(-Math.max(own.size, 1)) };
  // With an empty one, as after Workbox, whatever is there counts as the last release.
  const controlled = (await pinned)?.map(({ id }) => id) ?? clients;
  const last = {
    keys: before.active ?? others,
    clients: controlled.filter((id) => !before.ahead.includes(id)),
  };
  const releases = isActivation ? [last, ...before.earlier] : before.earlier;
  const earlier = await stillNeeded(releases, own, clients, settings, isActivation);
  const kept = new Set([...own, ...keysOf(earlier)]);

  const ofKept = <Value>(byKey: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(byKey).filter(([key]) => kept.has(key) || hasSuccessor()));
  const change = (record: ReleaseRecord): Partial<ReleaseRecord> =>
    isActivation
      ? {
          active: [...own],
          earlier,
          incoming: hasSuccessor() ? record.incoming : [],
          hashes: ofKept(record.hashes),
          provisional: ofKept(record.provisional),
          ahead: [],
          failedForRoom: undefined,
        }
      : { earlier };
  index.set((await useRecord(cacheName, change).catch(warn)) ?? { ...before, earlier });

  // Which files the successor counts on is not known here. Its own activation cleans up.
  if (!mayDelete || hasSuccessor()) return [];
  // Between activations, any other file is what a failed install has left for the next.
  const dropped = new Set(isActivation ? others : keysOf(releases));
  const outdated = others.filter((key) => dropped.has(key) && !kept.has(key));
  await deleteKeys(cacheName, outdated);
  // Static routing, where there is any, knows which copies of pages are still in use.
  if (staticRouting.compiled.size === 0) await deletePageCaches([]);
  return outdated;
}

/**
 * Deletes the releases that nothing needs, and gives the keys that it deleted. On activation it first
 * records this release as the running one, and ties the `pinned` clients, by default all, to the last.
 * Never rejects.
 */
export async function retireEarlier(
  precache: PrecacheState,
  isActivation: boolean,
  pinned?: Promise<readonly Client[]>,
): Promise<string[]> {
  const deleting = withLock(precache.cacheName, { ifAvailable: true }, (isFree) =>
    retire(precache, isActivation, isFree, pinned),
  );
  return (await deleting.catch(warn)) ?? [];
}

/**
 * Makes room for an install. It deletes all but the running release, the new one and, unless
 * `evenInUse`, the earlier ones that a tab or a cached page needs. Never rejects.
 */
export async function dropEarlier(precache: PrecacheState, evenInUse: boolean): Promise<void> {
  // A waiting release may have gone back to some of those files.
  if (self.registration.waiting) return;
  try {
    const { record, clients, others } = await survey(precache);
    // With no record, there is no telling which files are the running release's.
    if (!record?.active) return;
    const inUse = record.earlier.filter(
      (release) =>
        !evenInUse && (release.isForPages || release.clients.some((id) => clients.includes(id))),
    );
    const needed = new Set([...record.active, ...keysOf(inUse)]);
    await deleteKeys(
      precache.cacheName,
      others.filter((key) => !needed.has(key)),
    );
  } catch (error) {
    warn(error);
  }
}
