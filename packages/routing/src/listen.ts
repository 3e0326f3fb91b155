// How requests reach a router: as fetch events, and in a page's `CACHE_URLS` message.
import type { Handler } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import type { HTTPMethod } from './methods';
import { respond } from './respond';
import type { Route } from './Route';
import { answerUnroutedPreloads } from './unroutedPreload';

declare const self: ServiceWorkerGlobalScope;

export interface RouterCall {
  request: Request;
  event: ExtendableEvent;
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
    const answer = router.handleRequest({ request, event });
    const response = answer ? Promise.resolve(answer) : undefined;
    if (response) respond(event, response);
    onRequest?.(request, response);
  });
  answerUnroutedPreloads();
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
