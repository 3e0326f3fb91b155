import { freeStorage, logger } from '@switchyard/core';
import { discard, rebuild, sleep } from '@switchyard/core/internal';
import { receive } from '../receive';
import { reportStorageError } from '../hooks';
import { GLANCE_MS, PATIENCE_MS } from '../limits';
import type { StrategyHandler } from '../StrategyHandler';
import type { Trip } from '../Trip';
import { commit } from './commit';
import { askerOf, OWNER_HEADER, ownerOf } from './owner';
import { lookUp } from './read';
import { isReplayable } from './rules';
import { holdReads, slotFor } from './slots';
import { startWatchdog } from './watchdog';

/** What the plugins want stored in place of `response`, if anything. Without a say from them: a 200. */
async function askPlugins(
  handler: StrategyHandler,
  response: Response,
): Promise<Response | undefined> {
  let wanted = response.status === 200;
  for (const hook of handler.iterateCallbacks('cacheWillUpdate')) {
    if (!(wanted = !!(response = (await hook({ response })) as Response))) break;
  }
  return wanted ? response : undefined;
}

/** The one way into the cache. Takes `given` over. Any trouble is reported and gives `false`. */
export function write(
  trip: Trip,
  request: Request,
  given: Response,
  cacheName: string,
): Promise<boolean> {
  const { handler, ticket, sent = handler.request } = trip;
  const { matchOptions } = trip.strategy;
  const watchdog = startWatchdog(trip);
  const report = (error: unknown): Promise<undefined> =>
    reportStorageError(handler, { cacheName, error: error as Error, mode: 'write' });
  let response: Response | undefined;
  let overflow: ReadableStream | void;

  async function store(): Promise<boolean> {
    // The page gets its response first.
    await sleep(0);
    const key = await handler.getCacheKey(request, 'write');
    const slot = slotFor(key, matchOptions);
    holdReads(slot, stored, GLANCE_MS);
    const whole = (response = await askPlugins(handler, given));
    const owner = (await ownerOf(trip, sent)) ?? (await askerOf(trip, request, key));
    // An opaque response cannot be marked as someone's.
    if (
      !whole ||
      key.method !== 'GET' ||
      !isReplayable(given, sent) ||
      !isReplayable(whole, sent) ||
      (owner && !whole.status)
    ) {
      if (__DEV__) logger.for(handler.event).debug('Not stored:', key.url);
      return false;
    }

    // A body of a declared length is sure to end as long as it keeps coming.
    overflow = await receive(
      whole,
      watchdog.signal,
      () => whole.headers.has('content-length') && watchdog.reset(),
    );
    if (overflow) discard(whole);
    const added = new Headers(owner ? { [OWNER_HEADER]: owner } : {});
    await handler.runCallbacks('cacheWillStore', { request: key, headers: added });
    const headers = new Headers(whole.headers);
    added.forEach((value, name) => headers.set(name, value));
    const copy = (): Response =>
      overflow || (whole.status && [...added].length)
        ? rebuild(whole, overflow ?? whole.clone().body, headers)
        : whole.clone();

    const find = (): Promise<Response | undefined> =>
      lookUp(trip, request, key, { ...matchOptions, cacheName });
    const put = (): Promise<boolean> => commit(trip, slot, cacheName, ticket, key, copy());
    const hasListeners = handler.hasCallback('cacheDidUpdate');
    let oldResponse: Response | undefined;
    const turn = Promise.resolve(slot.line)
      .then(async () => {
        if (hasListeners) oldResponse = await find().catch(report);
        return put();
      })
      .catch(async (error: Error) => {
        if (error?.name !== 'QuotaExceededError') throw error;
        await report(error);
        // A body that streamed past is gone, and may never fit. Only an install is worth other entries then.
        await freeStorage({ trim: !overflow || handler.event.type === 'install' });
        return !overflow && put();
      });
    slot.line = turn.catch(() => {});
    holdReads(slot, slot.line, overflow || !whole.status ? GLANCE_MS : PATIENCE_MS);
    if (!(await turn)) return false;

    watchdog.stop();
    if (__DEV__) logger.debug('Stored in', cacheName, key.url);
    for (const hook of handler.iterateCallbacks('cacheDidUpdate')) {
      const newResponse = overflow ? await find() : copy();
      if (newResponse) await hook({ cacheName, request: key, oldResponse, newResponse });
    }
    return true;
  }

  const stored: Promise<boolean> = store()
    .catch(async (error: unknown) => (await report(error), false))
    .finally(() => {
      watchdog.stop();
      [given, response, { body: overflow }].forEach(discard);
    });
  holdReads(slotFor(request, matchOptions), stored, GLANCE_MS);
  return stored;
}
