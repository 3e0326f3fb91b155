// Writing to a runtime cache: admit the response, receive its body, put it in its turn, tell the plugins.
import { cacheEpoch, freeStorage, logger } from '@switchyard/core';
import {
  declaredSize,
  discard,
  ignore,
  isWebKit,
  mayStore,
  OPAQUE_BYTES,
  ownerOn,
  rebuild,
  receive,
  sleep,
  varyNames,
  version2Key,
  withOwner,
} from '@switchyard/core/internal';
import { isAcceptable, isReplayable, isWrongFile, needsOwnURL, outdatesCopy } from './cacheability';
import { findEntry } from './cacheRead';
import { BUFFER_BYTES, GIVE_UP_MS, PATIENCE_MS, READ_WAIT_MS } from './limits';
import type { Fetched, RequestContext } from './RequestContext';
import { isSameVariant, lookupURL, writeOrder, type Commit } from './writeOrder';

/**
 * Stores `given`, and says whether it did. `fetched` is where it came from, if the caller knows.
 * Uses up the response, and never rejects.
 */
export async function cacheWrite(
  context: RequestContext,
  request: Request,
  given: Response,
  cacheName: string = context.options.cacheName,
  fetched?: Fetched,
): Promise<boolean> {
  const {
    hooks,
    options: { matchOptions },
  } = context;
  const asked = context.asAsked(request);
  const known = fetched ? [fetched] : fetchesOf(context, given);
  const sources = known ?? context.fetches;
  const ticket = sources.length ? Math.min(...sources.map((each) => each.ticket)) : context.ticket;
  // Aborts when the write ends, or is given up.
  const controller = new AbortController();
  const ended = new Promise((end) => controller.signal.addEventListener('abort', end));
  let stopWatchdog = startWatchdog(context, controller);
  const report = (error: unknown): Promise<undefined> =>
    hooks.storageFailed('write', cacheName, error);
  let response: Response | undefined;
  let isStored = false;

  context.hasWritten = true;
  const firstPending = writeOrder.pendingFor(request, matchOptions);
  firstPending.holdReads(ended, READ_WAIT_MS);
  try {
    if (sources.some((each) => each.isBorrowed)) return false;
    // The page gets its response first.
    await sleep(0);

    // 1. Admit it.
    const key = await hooks.cacheKey(request, 'write');
    if (hooks.has('cacheWillUpdate')) response = await hooks.responseToStore(given);
    else if (given.status === 200) response = given;
    if (key.method !== 'GET') return false;
    const pending = writeOrder.pendingFor(key, matchOptions);
    if (pending !== firstPending) pending.holdReads(ended, READ_WAIT_MS);

    const allSent = known?.map((each) => each.request) ?? (await context.outgoingRequests());
    const sent = allSent.filter(({ method }) => method !== 'HEAD');
    const canReplay = (answer: Response): boolean =>
      sent.length > 0 && sent.every((each) => isReplayable(answer, each));
    if (!response || !canReplay(given) || !canReplay(response)) {
      if (outdatesCopy(given))
        await pending.queue.run(() =>
          evict(context, asked, { ticket, cacheName, key, varying: varyNames(given) }),
        );
      return false;
    }
    if (await isWrongFile(asked, response)) return false;
    // If it may have been fetched with either of two credentials, it is stored for neither.
    const owners = await Promise.all(sent.map((each) => context.ownerOf(each, key, asked)));
    const owner = owners.find(Boolean);
    if (owners.some((other) => other && other !== owner)) return false;
    const storageKey = withOwner(key, owner);

    // 2. Receive its body, since `cache.put` can be neither aborted nor retried. WebKit would store a
    // body that was cut off, and holds all of it in memory anyway.
    let bytes = 0;
    const length = declaredSize(response);
    const isInMemory = await receive(
      response,
      controller.signal,
      isWebKit() ? Infinity : BUFFER_BYTES,
      (size) => {
        bytes = size;
        // A body of a declared length is sure to end as long as it keeps coming.
        if (!length) return;
        stopWatchdog();
        stopWatchdog = startWatchdog(context, controller);
      },
    );
    // It may be the answer to the HEAD.
    if (!bytes && sent.length < allSent.length) return false;
    if (needsOwnURL(context.request, response)) response = rebuild(response);
    const whole = await hooks.withAddedHeaders(response, key, storageKey);
    response = whole;

    // 3. Put it, after the writes to this URL that are ahead of it. A body that streams to storage
    // cannot be kept for a second try.
    const commit = { ticket, cacheName, key: storageKey, varying: varyNames(whole) };
    const findStored = async (): Promise<Response | undefined> =>
      (await findEntry(context, request, key, cacheName, matchOptions))?.response;
    let oldResponse: Response | undefined;
    const storing = pending.queue.run(async () => {
      if (hooks.has('cacheDidUpdate')) oldResponse = await findStored().catch(report);
      return put(context, commit, isInMemory ? whole.clone() : whole).catch(
        async (error: Error) => {
          if (error?.name !== 'QuotaExceededError') throw error;
          await report(error);
          await freeStorage({
            // With no second try, only an install is worth other entries.
            trim: isInMemory || context.event.type === 'install',
            bytes: whole.status ? Math.max(bytes, length) : OPAQUE_BYTES,
          });
          return isInMemory && put(context, commit, whole.clone());
        },
      );
    });
    // An opaque body is still arriving.
    pending.holdReads(
      storing.catch(ignore),
      isInMemory && whole.status ? PATIENCE_MS : READ_WAIT_MS,
    );
    isStored = await storing.finally(() => stopWatchdog());
    if (!isStored) return false;

    // 4. Tell the plugins.
    for (const hook of hooks.each('cacheDidUpdate')) {
      const newResponse = isInMemory ? whole.clone() : await findStored();
      if (newResponse)
        await hook({ cacheName, request: key, storageKey, oldResponse, newResponse });
    }
    return true;
  } catch (error) {
    await report(error);
    return false;
  } finally {
    if (__DEV__)
      logger
        .for(context.event)
        .debug(isStored ? 'Stored in' : 'Not stored in', cacheName, request.url);
    stopWatchdog();
    controller.abort();
    discard(given);
    discard(response);
  }
}

/** The fetches that `response` may be a clone of. One that was made in the worker has no URL to show it. */
function fetchesOf({ fetches }: RequestContext, { url, status }: Response): Fetched[] | undefined {
  // An opaque response has no URL either, but cannot be made.
  const alike = fetches.filter(({ response }) => (url || !status) && response.url === url);
  return alike.length ? alike : undefined;
}

/** Runs `change`, unless a logout or an answer that was asked for later has come first. */
async function ifNewest(
  { epoch, options: { matchOptions } }: RequestContext,
  commit: Commit,
  change: (cache: Cache) => Promise<unknown>,
): Promise<boolean> {
  const pending = writeOrder.pendingFor(commit.key, matchOptions);
  await mayStore();
  if (epoch !== cacheEpoch() || pending.hasNewerThan(commit, matchOptions)) return false;
  const cache = await caches.open(commit.cacheName);
  // In WebKit, a logout misses a cache that is being created.
  if (epoch !== cacheEpoch()) return false;
  await change(cache);
  pending.add(commit);
  return true;
}

/** Puts an entry, and then deletes those that a read could find in its place. */
function put(context: RequestContext, commit: Commit, response: Response): Promise<boolean> {
  const { key } = commit;
  const options = context.options.matchOptions;
  const stamp = context.hooks.find('stampKey');
  return ifNewest(context, commit, async (cache) => {
    stamp?.(key, response);
    const isLoose = options?.ignoreSearch || options?.ignoreVary;
    const rivals = isLoose || isWebKit() ? await cache.keys(key, options).catch(ignore) : [];
    // WebKit keeps a replaced entry's old key, and so its old owner and time.
    if (isWebKit() && !rivals?.every((rival) => !stamp && ownerOn(rival) === ownerOn(key)))
      await cache.delete(key);
    await writeOrder.trackPut(() => cache.put(key, response));
    await cache.delete(version2Key(key), options);
    // WebKit keeps a replaced entry in its old place, so order alone cannot tell the newest.
    for (const rival of rivals ?? []) {
      if (lookupURL(rival) !== lookupURL(key) || !isSameVariant(commit, rival))
        await cache.delete(rival);
    }
  });
}

/** Deletes the entry that this very request would have been given, and keeps older answers out. */
async function evict(context: RequestContext, asked: Request, commit: Commit): Promise<void> {
  const { key, cacheName } = commit;
  const options = { ...context.options.matchOptions, ignoreSearch: false };
  const entry = await findEntry(context, asked, key, cacheName, options);
  // A plugin may give many URLs one key, as it does for an app's shell.
  const url = lookupURL(asked);
  if (lookupURL(key) !== url && entry?.response.url !== url) return;
  if (!entry) return writeOrder.pendingFor(key, context.options.matchOptions).add(commit);
  if (!(await isAcceptable(entry.response, asked, ''))) return;
  await ifNewest(context, { ...commit, varying: varyNames(entry.response) }, (cache) =>
    cache.delete(entry.storageKey, options),
  );
}

/**
 * Keeps a write that may never end from holding up the next worker, and later aborts it. Gives the
 * function that calls it off.
 */
function startWatchdog(context: RequestContext, controller: AbortController): () => void {
  let timer: number | undefined;
  // An install holds up nothing, and must not finish before its files are stored.
  if (context.event.type !== 'install' && !controller.signal.aborted) {
    timer = setTimeout(() => {
      context.releaseEvent();
      timer = setTimeout(() => controller.abort(), GIVE_UP_MS);
    }, PATIENCE_MS);
  }
  return () => clearTimeout(timer);
}
