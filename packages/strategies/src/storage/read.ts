import { logger } from '@switchyard/core';
import { passThrough, reportStorageError } from '../hooks';
import type { Trip } from '../Trip';
import { askerOf, isOwner, withoutCredential } from './owner';
import { isAcceptable } from './rules';
import { slotFor } from './slots';

/** Several entries can match under these options. */
export const isLoose = (options: CacheQueryOptions | undefined): boolean | undefined =>
  options?.ignoreSearch || options?.ignoreVary;

/** The newest entry for `key`, if it is this user's. */
export async function lookUp(
  trip: Trip,
  request: Request,
  key: Request,
  options: MultiCacheQueryOptions,
): Promise<Response | undefined> {
  const query = withoutCredential(key);
  const stored =
    isLoose(options) && options.cacheName
      ? (await (await caches.open(options.cacheName)).matchAll(query, options)).at(-1)
      : await caches.match(query, options);
  return stored && (await isOwner(trip, await askerOf(trip, request, key), stored))
    ? stored
    : undefined;
}

/** The one way out of the cache. Any trouble is reported and counts as a miss. */
export async function read(
  trip: Trip,
  request: Request,
  options: MultiCacheQueryOptions,
): Promise<Response | undefined> {
  const { handler } = trip;
  const { cacheName } = options;
  try {
    const key = await handler.getCacheKey(request, 'read');
    const slot = slotFor(key, options);

    const attempt = async (): Promise<Response | undefined> => {
      const stored = await lookUp(trip, request, key, options);
      const usable = stored && (await isAcceptable(stored, handler.request, request.integrity));
      if (__DEV__)
        logger
          .for(handler.event)
          .debug(usable ? 'Found in' : 'Not found in', cacheName ?? 'any cache');
      const response = await passThrough(
        handler,
        'cachedResponseWillBeUsed',
        usable ? stored : undefined,
        (value) => ({
          cacheName,
          request: key,
          matchOptions: trip.strategy.matchOptions,
          cachedResponse: value || undefined,
        }),
      );
      return response || undefined;
    };

    // A write holds reads twice: briefly while its body arrives, then until it is stored.
    await slot.hold;
    const { hold } = slot;
    await hold;
    const response = await attempt();
    if (response || trip.sent || hold === slot.hold) return response;
    // A write began meanwhile, and waiting for it saves a fetch.
    await slot.hold;
    return await attempt();
  } catch (error) {
    return reportStorageError(handler, { cacheName, error: error as Error, mode: 'read' });
  }
}
