import { logger } from '@switchyard/core';
import { fetchOnce } from '@switchyard/core/internal';
import type { Interceptor } from '../Router';
import { isFetchOf, leaveToBrowser } from '../listen';
import { isRacing, race } from './race';
import { firstMatch, RACE } from './rule';
import { staticRouting } from './staticRouting';

async function fromCache(event: FetchEvent, options: MultiCacheQueryOptions): Promise<Response> {
  try {
    const stored = await caches.match(event.request, options);
    if (stored) return stored;
  } catch (error) {
    if (__DEV__) logger.warn('A static rule could not read the cache:', error);
  }
  return fetchOnce(event).catch(() => Response.error());
}

/** Does in the fetch handler what the browser does with the declared rules. */
export const applyDeclaredRules: Interceptor = (request, event, router) => {
  // A race asks the router again, for the routes' answer.
  if (!isFetchOf(event, request) || isRacing(request)) return;
  const source = firstMatch(staticRouting.declared, request)?.source;
  if (!source || source === 'fetch-event') return;
  if (__DEV__) logger.debug('Taken by a static rule:', request.url, source);
  if (source === 'network') {
    leaveToBrowser(event);
    return {};
  }
  if (source !== RACE) return { response: fromCache(event, source === 'cache' ? {} : source) };
  if (request.method === 'GET')
    return { response: race(event, () => router.handleRequest({ request, event })) };
};
