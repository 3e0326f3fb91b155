import {
  assert,
  logger,
  type Handler,
  type RouteHandler,
  type RouteHandlerCallbackOptions,
  type RouteMatchCallbackOptions,
  type RouteParams,
} from '@switchyard/core';
import { trackWrite } from '@switchyard/core/internal';
import { toMethod, type HTTPMethod, type MethodName } from './methods';
import { respond } from './respond';
import type { Route } from './Route';
import { indexRoutes, type RouteIndex } from './routeIndex';
import { toHandler } from './toHandler';
import { tryMatch } from './tryMatch';
import { answerUnroutedPreloads } from './unroutedPreload';

declare const self: ServiceWorkerGlobalScope;

interface CacheURLsMessage {
  type?: string;
  payload: { urlsToCache: (string | [string, RequestInit?])[] };
}

/** As in Workbox, `true`, `[]` and `{}` say "it matches" and nothing more. */
function toParams(result: NonNullable<unknown>): RouteParams {
  const isEmpty =
    (Array.isArray(result) || result.constructor === Object) && !Object.keys(result).length;
  return result === true || isEmpty ? undefined : (result as RouteParams);
}

/** Takes a request ahead of the routes by returning an object. Without a `response` the browser gets it. */
export type Interceptor = (
  request: Request,
  event: ExtendableEvent,
  router: Router,
) => { response?: Promise<Response> | undefined } | undefined;

/** The kill switch and declared rules, which come first whichever listener was attached first. */
export const interceptors: Interceptor[] = [];

/** In the order in which they are asked. */
export const listeningRouters: Router[] = [];

/** Gives each request to the first registered route that matches it. */
export class Router {
  /** The routes by method, in order. Change them through the router's methods alone. */
  readonly routes: ReadonlyMap<HTTPMethod, readonly Route[]> = new Map();
  readonly defaultHandlers: ReadonlyMap<HTTPMethod, Handler> = new Map();
  catchHandler?: Handler;
  #indexes = new WeakMap<readonly Route[], RouteIndex | undefined>();

  #onFetch = (event: FetchEvent): void => {
    // Offline it rejects, whether or not the handler has a use for it.
    event.preloadResponse?.catch(() => {});
    const response = this.handleRequest({ request: event.request, event });
    if (response) respond(event, response);
    trackWrite(event.request, response);
  };

  addFetchListener(): void {
    if (listeningRouters.includes(this)) return;
    listeningRouters.push(this);
    self.addEventListener('fetch', this.#onFetch);
    answerUnroutedPreloads();
  }

  /** Routes the URLs of a page's `CACHE_URLS` message, and tells its port whether all were answered. */
  addCacheListener(): void {
    self.addEventListener('message', this.#onMessage);
  }

  #onMessage = (event: ExtendableMessageEvent): void => {
    const data = event.data as CacheURLsMessage | undefined;
    if (data?.type !== 'CACHE_URLS') return;
    const answers = data.payload.urlsToCache.map(async (entry) =>
      this.handleRequest({ request: new Request(...([entry].flat() as [string])), event }),
    );
    event.waitUntil(
      Promise.allSettled(answers).then((results) =>
        event.ports[0]?.postMessage(results.every(({ status }) => status === 'fulfilled')),
      ),
    );
  };

  /** The answer to a request, or `undefined` if it is left to the browser. */
  handleRequest({
    request,
    event,
  }: {
    request: Request;
    event: ExtendableEvent;
  }): Promise<Response> | undefined {
    const url = new URL(request.url);
    if (!url.protocol.startsWith('http')) return;
    for (const intercept of interceptors) {
      const taken = intercept(request, event, this);
      if (taken) return taken.response;
    }
    const sameOrigin = url.origin === location.origin;
    const { route, params } = this.findMatchingRoute({ url, sameOrigin, request, event });
    const handler = route?.handler ?? this.defaultHandlers.get(request.method as HTTPMethod);
    if (!handler || handler.declines?.(request)) {
      if (__DEV__) logger.debug('Left to the browser:', request.method, url.href);
      return;
    }

    const ask = async (next: Handler): Promise<Response> =>
      next.handle({ url, request, event, params } as RouteHandlerCallbackOptions);
    let response = ask(handler);
    for (const next of [route?.catchHandler, this.catchHandler]) {
      if (!next) continue;
      response = response.catch((error: unknown) => {
        if (__DEV__) logger.for(event).log('Asking a catch handler after:', error);
        return ask(next);
      });
    }
    if (__DEV__) {
      logger.group(event, `${request.method} ${url.href}`, response);
      logger
        .for(event)
        .debug(route ? 'Taken by a route:' : 'Taken by the default handler:', route ?? handler);
    }
    return response;
  }

  findMatchingRoute(options: RouteMatchCallbackOptions): { route?: Route; params?: RouteParams } {
    const routes = this.routes.get(options.request.method as HTTPMethod) ?? [];
    let index = this.#indexes.get(routes);
    if (!index) this.#indexes.set(routes, (index = indexRoutes?.(routes)));
    for (const route of index?.(options.url) ?? routes) {
      const result = tryMatch(route, options);
      if (result) return { route, params: toParams(result) };
    }
    return {};
  }

  /** The named form, `{route}`, also adds the fetch listener. */
  registerRoute(given: Route | { route: Route }): void {
    const route = this.#unwrap<Route>(given, 'route');
    assert(
      typeof route?.match === 'function' && route.handler,
      'invalid-route',
      __DEV__ &&
        'registerRoute: pass a Route, or a matcher, RegExp or URL together with a handler.',
    );
    const routes = this.routes.get(route.method) as Route[];
    if (routes) routes.push(route);
    else (this.routes as Map<HTTPMethod, Route[]>).set(route.method, [route]);
    this.#indexes.delete(routes);
  }

  /** Also adds the fetch listener. */
  registerRoutes(given: { routes: readonly Route[] }): void {
    const routes = this.#unwrap<readonly Route[]>(given, 'routes');
    assert(
      Array.isArray(routes),
      'invalid-route',
      __DEV__ && 'registerRoutes: pass {routes: [...]}.',
    );
    for (const route of routes as Route[]) this.registerRoute(route);
  }

  unregisterRoute(route: Route): void {
    const routes = this.routes.get(route.method) as Route[];
    assert(
      routes?.includes(route),
      'route-not-registered',
      __DEV__ && 'unregisterRoute: pass a route that is registered with this router.',
    );
    routes.splice(routes.indexOf(route), 1);
    this.#indexes.delete(routes);
  }

  /** Answers the requests of one method that no route matches. The named form also adds the fetch listener. */
  setDefaultHandler(
    given: RouteHandler | { handler: RouteHandler; method?: MethodName | undefined },
    method: MethodName | undefined = (given as { method?: MethodName } | undefined)?.method,
  ): void {
    (this.defaultHandlers as Map<HTTPMethod, Handler>).set(
      toMethod(method),
      toHandler(this.#unwrap<RouteHandler>(given, 'handler')),
    );
  }

  /** Answers when a handler fails. The named form also adds the fetch listener. */
  setCatchHandler(given: RouteHandler | { handler: RouteHandler }): void {
    this.catchHandler = toHandler(this.#unwrap<RouteHandler>(given, 'handler'));
  }

  /** Workers in the named-argument style never call `addFetchListener` themselves. */
  #unwrap<Value>(given: object, name: string): Value {
    const named = given as Record<string, Value> | undefined;
    if (!named?.[name] || named.handle) return given as Value;
    this.addFetchListener();
    return named[name];
  }
}
