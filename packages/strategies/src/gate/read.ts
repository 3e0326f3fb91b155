import { logger } from '@switchyard/core';
import { rebuild } from '@switchyard/core/internal';
import type { Exchange, Sent } from './Exchange';
import { report } from './report';
import { isAcceptable, needsOwnURL } from './rules';

export interface ReadOptions {
  /** They go over the exchange's cache name and match options. */
  query?: MultiCacheQueryOptions | undefined;
  /** What this exchange has sent already. */
  sent?: Sent | undefined;
  /** The network has failed, so a plugin may pass a copy that is too old. */
  isLastResort?: boolean | undefined;
}

/** The one way out of the cache. Any trouble is reported and counts as a miss. */
export async function read(
  exchange: Exchange,
  request: Request,
  { query, sent, isLastResort }: ReadOptions = {},
): Promise<Response | undefined> {
  const { hooks, options, store } = exchange;
  const { cacheName, ...matchOptions } = {
    ...options.matchOptions,
    cacheName: options.cacheName,
    ...query,
  };
  try {
    const key = hooks ? await hooks.cacheKey(request, 'read') : request;
    const entry = await store.find(exchange, request, key, { ...matchOptions, cacheName }, sent);
    let copy = entry?.response;
    if (copy && !(await isAcceptable(copy, exchange.request, request.integrity))) copy = undefined;
    if (copy && needsOwnURL(exchange.request, copy)) copy = rebuild(copy);
    if (__DEV__)
      logger.for(exchange.event ?? {}).debug(copy ? 'Found in' : 'Not found in', cacheName);
    if (!hooks) return copy;

    const chosen = await hooks.pass('cachedResponseWillBeUsed', copy, (value) => ({
      cacheName,
      request: key,
      storageKey: entry?.storageKey,
      matchOptions: query ? matchOptions : options.matchOptions,
      cachedResponse: value || undefined,
      isLastResort,
    }));
    return chosen || undefined;
  } catch (error) {
    return report(exchange, 'read', cacheName, error);
  }
}
