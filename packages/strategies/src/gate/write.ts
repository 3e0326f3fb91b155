import { logger } from '@switchyard/core';
import { discard, rebuild, sleep } from '@switchyard/core/internal';
import type { Exchange, Sent } from './Exchange';
import { report } from './report';
import { needsOwnURL } from './rules';

export interface WriteOptions {
  /** The default is the exchange's. */
  cacheName?: string | undefined;
  /** What was sent for the response. */
  sent?: Sent | undefined;
}

export interface Written {
  isStored: boolean;
  /** What went wrong, if the response was not simply refused. It has been reported. */
  error?: Error;
}

/** The one way into the cache. Uses up `given`, and never rejects. */
export async function write(
  exchange: Exchange,
  request: Request,
  given: Response,
  { cacheName = exchange.options.cacheName, sent }: WriteOptions = {},
): Promise<Written> {
  const { hooks, store } = exchange;
  const entry = store.startWrite(exchange, request, cacheName, sent);
  const reportError = (error: unknown): Promise<undefined> =>
    report(exchange, 'write', cacheName, error);
  let chosen: Response | undefined;
  try {
    // The page gets its response first.
    await sleep(0);

    // Admit.
    const key = hooks ? await hooks.cacheKey(request, 'write') : request;
    if (hooks?.has('cacheWillUpdate')) chosen = await hooks.responseToStore(given);
    else if (entry.wants(given)) chosen = given;
    const storageKey = await entry.admit(key, given, chosen);
    if (!storageKey || !chosen) {
      if (__DEV__) logger.for(exchange.event ?? {}).debug('Not stored:', key.url);
      return { isStored: false };
    }

    // Receive.
    const isWhole = await entry.receive(chosen);
    if (needsOwnURL(exchange.request, chosen)) chosen = rebuild(chosen);
    if (hooks) chosen = await hooks.withAddedHeaders(chosen, key, storageKey);
    const response = chosen;

    // Commit. A body that streams to storage cannot be kept for a second try.
    let oldResponse: Response | undefined;
    const isStored = await entry.inTurn(async () => {
      if (hooks?.has('cacheDidUpdate')) oldResponse = await entry.current?.(key).catch(reportError);
      return entry
        .put(storageKey, isWhole ? response.clone() : response)
        .catch(async (error: Error) => {
          if (error?.name !== 'QuotaExceededError') throw error;
          await reportError(error);
          await entry.makeRoom();
          return isWhole && entry.put(storageKey, response.clone());
        });
    });
    if (!isStored) return { isStored };

    // Notify.
    if (__DEV__) logger.debug('Stored in', cacheName, key.url);
    for (const hook of hooks?.each('cacheDidUpdate') ?? []) {
      const newResponse = isWhole ? response.clone() : await entry.current?.(key);
      if (newResponse)
        await hook({ cacheName, request: key, storageKey, oldResponse, newResponse });
    }
    return { isStored };
  } catch (error) {
    await reportError(error);
    return { isStored: false, error: error as Error };
  } finally {
    entry.end?.();
    discard(given);
    discard(chosen);
  }
}
