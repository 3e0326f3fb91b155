// Reading a runtime cache: wait for a write under way, find this user's entry, check it, ask the plugins.
import { logger } from '@switchyard/core';
import {
  GUEST,
  ownerOn,
  rebuild,
  rebuildKey,
  version2Key,
  withoutCredential,
} from '@switchyard/core/internal';
import { isAcceptable, isWrongFile, needsOwnURL } from './cacheability';
import type { RequestContext } from './RequestContext';
import { writeOrder } from './writeOrder';

interface Entry {
  response: Response;
  /** The key as the cache has it. */
  storageKey: Request;
}

/**
 * The cached response for `request`. `query` goes over the context's cache name and match options.
 * With `isLastResort`, a plugin may pass one that is too old. Any trouble is reported and is a miss.
 */
export async function cacheRead(
  context: RequestContext,
  request: Request,
  query?: MultiCacheQueryOptions,
  isLastResort?: boolean,
): Promise<Response | undefined> {
  const { hooks, options } = context;
  const { cacheName, ...matchOptions } = {
    ...options.matchOptions,
    cacheName: options.cacheName,
    ...query,
  };
  try {
    const key = await hooks.cacheKey(request, 'read');
    const find = (): Promise<Entry | undefined> =>
      findEntry(context, request, key, cacheName, matchOptions);

    // A write holds reads twice: briefly while its body arrives, then until it is stored.
    const pending = writeOrder.pendingFor(key, matchOptions);
    await pending.hold;
    const { hold } = pending;
    await hold;
    let entry = await find();
    if (!entry && !context.fetches.length && !context.hasWritten && hold !== pending.hold) {
      // A write began meanwhile, and waiting for it saves a fetch.
      await pending.hold;
      entry = await find();
    }

    let response = entry?.response;
    // Workbox may have stored a page under a file's URL, and so may a navigation to it.
    if (response && (await isWrongFile(context.asAsked(request), response))) response = undefined;
    if (response && !(await isAcceptable(response, context.request, request.integrity)))
      response = undefined;
    if (response && needsOwnURL(context.request, response)) response = rebuild(response);
    if (__DEV__) logger.for(context.event).debug(response ? 'Found in' : 'Not found in', cacheName);

    const chosen = await hooks.pass('cachedResponseWillBeUsed', response, (value) => ({
      cacheName,
      request: key,
      storageKey: entry?.storageKey,
      matchOptions: query ? matchOptions : options.matchOptions,
      cachedResponse: value || undefined,
      isLastResort,
    }));
    return chosen || undefined;
  } catch (error) {
    return hooks.storageFailed('read', cacheName, error);
  }
}

/** The newest entry for `key` that this request's user may have. Without a name, all caches are searched. */
export async function findEntry(
  context: RequestContext,
  request: Request,
  key: Request,
  cacheName: string | undefined,
  options: CacheQueryOptions | undefined,
): Promise<Entry | undefined> {
  const asked = context.asAsked(request);
  const user = await context.ownerOf(key, asked);

  async function mayHave({ response, storageKey }: Entry): Promise<unknown> {
    const owner = ownerOn(response) ?? ownerOn(storageKey);
    if (owner === GUEST) return !user;
    if (!owner) {
      // Other code stored it. Unlike ours, its key still has the credential that it was fetched with.
      const credential = storageKey.headers.get('authorization');
      const isAnothers = credential && credential !== asked.headers.get('authorization');
      return !user || (context.options.servesAppEntries && !isAnothers);
    }
    if (owner === user) return true;
    for (const sent of await context.outgoingRequests())
      if (owner === (await context.ownerOf(sent))) return true;
  }

  const keys = [withoutCredential(key)];
  if (user || context.hooks.has('requestWillFetch') || context.fetches.length) {
    if (key.mode === 'no-cors') keys.push(rebuildKey(key));
    keys.push(version2Key(key));
  }
  for (const name of cacheName ? [cacheName] : await caches.keys()) {
    for (const each of keys) {
      for (const entry of (await matchWithKeys(name, each, options)).reverse())
        if (await mayHave(entry)) return entry;
    }
  }
}

/** The entries that match `key`, from the oldest. A response does not say whose it is; its key does. */
async function matchWithKeys(
  cacheName: string,
  key: Request,
  options: CacheQueryOptions | undefined,
): Promise<Entry[]> {
  const start = writeOrder.nextTicket();
  // First, because opening a cache would create it.
  const response = await caches.match(key, { ...options, cacheName });
  if (!response) return [];
  const cache = await caches.open(cacheName);
  const keys = await cache.keys(key, options);
  const owners = (list: readonly Request[]): string => list.map(ownerOn).join();
  const isOneGuests = keys.length === 1 && (owners(keys) || GUEST) === GUEST;
  if (isOneGuests && !writeOrder.hasPutSince(start)) return [{ response, storageKey: keys[0]! }];

  // Keys and responses cannot be read in one step, and another user's write may come between.
  const responses = await cache.matchAll(key, options);
  const isUnchanged =
    responses.length === keys.length && owners(await cache.keys(key, options)) === owners(keys);
  return isUnchanged
    ? keys.map((storageKey, index) => ({ response: responses[index]!, storageKey }))
    : [];
}
