import { cacheEpoch } from '@switchyard/core';
import type { Trip } from '../Trip';
import { withoutCredential } from './owner';
import { isLoose } from './read';
import { entryURL, oldestOpen, type Slot, type Written } from './slots';

const isVariant = ({ key, varying }: Written, other: Request): boolean =>
  varying.every((name) => other.headers.get(name) === key.headers.get(name));

/** Puts an entry, unless a newer answer or a logout came first. Call it in the slot's line. */
export async function commit(
  trip: Trip,
  slot: Slot,
  cacheName: string,
  ticket: number,
  request: Request,
  response: Response,
): Promise<boolean> {
  const { matchOptions } = trip.strategy;
  const key = withoutCredential(request);
  const varying = response.headers.get('vary')?.match(/[\w-]+/g) ?? [];
  const isStale = (): boolean =>
    trip.epoch !== cacheEpoch() ||
    slot.written.some(
      (entry) =>
        entry.ticket > ticket &&
        entry.cacheName === cacheName &&
        (matchOptions?.ignoreVary || isVariant(entry, key)),
    );

  if (isStale()) return false;
  const cache = await caches.open(cacheName);
  // Read before the put and deleted after it, so that a failed put loses nothing.
  const rivals = isLoose(matchOptions) ? await cache.keys(key, matchOptions) : [];
  if (isStale()) return false;
  await cache.put(key, response);
  const entry = { ticket, cacheName, key, varying };
  slot.written = [...slot.written.filter((earlier) => earlier.ticket > oldestOpen()), entry];
  // WebKit keeps a replaced entry in its old place, so order alone cannot tell the newest.
  for (const rival of rivals) {
    if (entryURL(rival) !== entryURL(key) || !isVariant(entry, rival)) await cache.delete(rival);
  }
  return true;
}
