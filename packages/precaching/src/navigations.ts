// Handlers that answer navigations with a precached page. They need neither a `Router` nor a `Strategy`,
// which keeps a generated worker small.
import type { RouteHandlerCallback } from '@switchyard/core';
import { discard, fetchOnce, ignore } from '@switchyard/core/internal';
import { noResponse } from '@switchyard/strategies/internal';
import { defaults } from './defaultPrecache';
import { handlerFor, keyFor, matchKey } from './lookUp';

/** `createHandlerBoundToURL` for a generated worker, whose precache is there already. */
export const builtHandlerFor = (url: string): RouteHandlerCallback =>
  handlerFor(defaults.precache!, url, keyFor(defaults.precache!, url));

/** Answers with the app's `shell`. A URL with an extension goes to the server first, as it may be a file. */
export function shellHandler(shell: RouteHandlerCallback): RouteHandlerCallback {
  return async (call) => {
    if (/\.[^/.]+$/.test(call.url.pathname)) {
      const response = await fetchOnce(call.event as FetchEvent).catch(ignore);
      if (response && response.status !== 404) return response;
      discard(response);
    }
    return shell(call);
  };
}

/** For a generated worker: asks the network, and answers with the offline page if that fails. */
export const offlinePageHandler =
  (pageURL: string): RouteHandlerCallback =>
  ({ event, request }) =>
    fetchOnce(event as FetchEvent).catch(
      async (error: unknown) =>
        (await matchKey(defaults.precache!, keyFor(defaults.precache!, pageURL))) ??
        noResponse(request, error),
    );
