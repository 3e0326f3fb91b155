// How requests reach a router, as fetch events or in a `CACHE_URLS` message, and how answers go back.
import { logger, type Handler } from '@switchyard/core';
import { ignore, usablePreload } from '@switchyard/core/internal';
import type { HTTPMethod } from './methods';
import type { Route } from './Route';

declare const self: ServiceWorkerGlobalScope;

export interface RouterCall {
  request: Request;
  event: ExtendableEvent;
  /** The router's own listener is asking, so giving no answer leaves the request to the browser. */
  isFromListener?: boolean;
}

/** What a `Router` has in common with the smaller one of a generated worker. */
export interface AnyRouter {
  readonly routes: ReadonlyMap<HTTPMethod, readonly Route[]>;
  readonly defaultHandlers: ReadonlyMap<HTTPMethod, Handler>;
  readonly catchHandler?: Handler;
  handleRequest(call: RouterCall): Promise<Response> | undefined;
}

interface CacheURLsMessage {
  type?: string;
  payload: { urlsToCache: (string | [string, RequestInit?])[] };
}

/** In the order in which they are asked. */
export const listeningRouters: AnyRouter[] = [];

/** `onRequest` is told of each request, and of its answer unless it is left to the browser. */
export function listenForFetches(
  router: AnyRouter,
  onRequest?: (request: Request, answer?: Promise<Response>) => void,
): void {
  listeningRouters.push(router);
  self.addEventListener('fetch', (event) => {
    const { request } = event;
    // Offline it rejects, whether or not the handler has a use for it.
    if (request.mode === 'navigate') event.preloadResponse?.catch(ignore);
    // A subclass may give a bare `Response`.
    const answer = router.handleRequest({ request, event, isFromListener: true });
    const response = answer ? Promise.resolve(answer) : undefined;
    if (response) respond(event, response);
    onRequest?.(request, response);
  });
  // Comes after every listener of the worker's first run: `onfetch` takes its place when it is set.
  queueMicrotask(() => (self.onfetch ??= answerWithPreload));
}

/** Routes the URLs of a `CACHE_URLS` message, and tells its port whether all were answered. */
export const cacheListenerFor =
  (router: AnyRouter) =>
  (event: ExtendableMessageEvent): void => {
    const data = event.data as CacheURLsMessage | undefined;
    if (data?.type !== 'CACHE_URLS') return;
    const answers = data.payload.urlsToCache.map(async (entry) =>
      router.handleRequest({ request: new Request(...([entry].flat() as [string])), event }),
    );
    event.waitUntil(
      Promise.allSettled(answers).then((results) =>
        event.ports[0]?.postMessage(results.every(({ status }) => status === 'fulfilled')),
      ),
    );
  };

/**
 * Answers a fetch event. Chromium turns a rejected answer into an unhandled rejection, so a failure
 * becomes the network error that the page would get anyway. Only one that is a bug is reported.
 */
function respond(event: FetchEvent, response: Promise<Response>): void {
  // Firefox and WebKit reject this one for a network error, and report that too.
  event.handled?.catch(ignore);
  event.respondWith(
    response.catch((error: Error | undefined) => {
      if (__DEV__) logger.warn('No answer for', event.request.url, error);
      if (error?.name !== 'no-response') reportError(error);
      return Response.error();
    }),
  );
}

/** With navigation preload on, a browser sends a navigation again if no listener answers it. */
async function answerWithPreload(event: FetchEvent, take = usablePreload): Promise<void> {
  // Without a preload the promise is resolved already. `respondWith` still works a microtask later.
  const isPreloaded = await Promise.race([event.preloadResponse, true]).catch(() => true);
  if (!isPreloaded) return;
  const response = take(event).then((preloaded) => preloaded ?? fetch(event.request));
  respond(
    event,
    response.catch(() => Response.error()),
  );
}

/** False for a request that the app or a `CACHE_URLS` message puts to a router, which no rule would see. */
export const isFetchOf = (event: ExtendableEvent, request: Request): event is FetchEvent =>
  (event as FetchEvent | undefined)?.request === request;

/** Keeps the request from every later listener, as a rule in the browser would. `take` gives its preload. */
export function leaveToBrowser(event: FetchEvent, take?: typeof usablePreload): void {
  event.stopImmediatePropagation();
  // Fails if the app asked the router after the event had passed, and then the app answers.
  answerWithPreload(event, take).catch(ignore);
}
