import {
  assert,
  logger,
  type Handler,
  type RouteHandler,
  type RouteHandlerCallbackOptions,
  type RouteMatchCallbackOptions,
  type RouteParams,
} from '@switchyard/core';
import { routedPreload, trackWrite } from '@switchyard/core/internal';
import {
  cacheListenerFor,
  leaveToBrowser,
  listenForFetches,
  listeningRouters,
  type RouterCall,
} from './listen';
import { orUnrouted, pickRoute, tryMatch } from './matching';
import { toMethod, type HTTPMethod, type MethodName } from './methods';
import { toHandler, type Route, type RouteIndex } from './Route';
import { warnIfSilent } from './warnIfSilent';

declare const self: ServiceWorkerGlobalScope;

/** As in Workbox, `true`, `[]` and `{}` say "it matches" and nothing more. */
function toParams(result: NonNullable<unknown>): RouteParams {
  const isEmpty = Array.isArray(result)
    ? !result.length
    : result.constructor === Object && !Object.keys(result).length;
  return result === true || isEmpty ? undefined : (result as RouteParams);
}

/** Workers in the named-argument style never call `addFetchListener` themselves. */
function unwrap<Value>(router: Router, given: object, name: string): Value {
  const named = given as Record<string, Value> | undefined;
  if (!named?.[name] || named.handle || named.match) return given as Value;
  router.addFetchListener();
  return named[name];
}

/** `isGuess` says that the route matched only another spelling of the URL, which may be another resource. */
type Found = { route?: Route; params?: RouteParams; isGuess?: boolean };

/** Takes a request ahead of the routes by returning an object. Without a `response` the browser gets it. */
export type Interceptor = (
  request: Request,
  event: ExtendableEvent,
  router: Router,
) => { response?: Promise<Response> | undefined } | undefined;

/** Gives each request to the first registered route that matches it. */
export class Router {
  /**
   * The kill switch and declared rules, which come before the routes of every router, whichever
   * listener was attached first.
   * @internal
   */
  declare static interceptors?: readonly Interceptor[];
  /** The routes by method, in order. Change them through the router's methods alone. */
  readonly routes: ReadonlyMap<HTTPMethod, readonly Route[]> = new Map();
  readonly defaultHandlers: ReadonlyMap<HTTPMethod, Handler> = new Map();
  catchHandler?: Handler;
  /** @internal */
  declare pathIndex?: RouteIndex | undefined;
  #onMessage = cacheListenerFor(this);

  addFetchListener(): void {
    if (!listeningRouters.includes(this)) listenForFetches(this, trackWrite);
  }

  /** Routes the URLs of a page's `CACHE_URLS` message, and tells its port whether all were answered. */
  addCacheListener(): void {
    self.addEventListener('message', this.#onMessage);
  }

  /** The answer to a request, or `undefined` if it is left to the browser. */
  handleRequest({
    request,
    event,
  }: {
    request: Request;
    event: ExtendableEvent;
  }): Promise<Response> | undefined;
  handleRequest({ request, event, isFromListener }: RouterCall): Promise<Response> | undefined {
    const url = new URL(request.url, location.href);
    if (!url.protocol.startsWith('http')) return;
    for (const intercept of Router.interceptors ?? []) {
      const taken = intercept(request, event, this);
      if (taken) return taken.response;
    }
    const sameOrigin = url.origin === location.origin;
    const { route, params, isGuess }: Found = this.findMatchingRoute({
      url,
      sameOrigin,
      request,
      event,
    });
    const options = { url, request, event, params } as RouteHandlerCallbackOptions;
    const answerOf = (handler: Handler | undefined): Promise<Response> | undefined =>
      handler && !handler.declines?.(request) ? askHandler(handler, { ...options }) : undefined;
    const defaultHandler = this.defaultHandlers.get(request.method as HTTPMethod);
    const handler = route?.handler ?? defaultHandler;
    const catchHandlers = [route?.catchHandler, this.catchHandler].filter(Boolean) as Handler[];
    // The browser would not ask another handler after a failure.
    const hasSecondTry = catchHandlers.length || (isGuess && defaultHandler);
    if (isFromListener && !hasSecondTry && handler?.prefersBrowser?.(request)) {
      if (__DEV__) logger.debug('Left to the browser by its handler:', url.href);
      return void leaveToBrowser(event as FetchEvent, routedPreload);
    }

    let response = answerOf(handler);
    if (!response) {
      if (__DEV__) logger.debug('Left to the browser:', request.method, url.href);
      return;
    }
    if (isGuess && request.method === 'GET')
      response = orUnrouted(response, url, () => answerOf(defaultHandler) ?? fetch(request));
    for (const next of catchHandlers) {
      response = response.catch((error: unknown) => {
        if (__DEV__) logger.for(event).log('Asking a catch handler after:', error);
        return next.handle({ ...options });
      });
    }
    if (__DEV__) {
      // Workbox's users may leave the event out.
      logger.group(event ?? request, `${request.method} ${url.href}`, response);
      logger
        .for(event ?? request)
        .debug(
          route ? 'Taken by a route:' : 'Taken by the default handler:',
          route ?? defaultHandler,
        );
    }
    return response;
  }

  findMatchingRoute(options: RouteMatchCallbackOptions): { route?: Route; params?: RouteParams } {
    const all = this.routes.get(options.request.method as HTTPMethod) ?? [];
    const choice = pickRoute(this.pathIndex?.lookUp(all, options.url) ?? all, options, tryMatch);
    if (!choice) return {};
    const found = { route: choice.route, params: toParams(choice.result) };
    return choice.isGuess ? Object.assign(found, { isGuess: true }) : found;
  }

  /** The named form, `{route}`, also adds the fetch listener. */
  registerRoute(given: Route | { route: Route }): void {
    const route = unwrap<Route>(this, given, 'route');
    assert(
      typeof route?.match === 'function' && route.handler,
      'invalid-route',
      __DEV__ &&
        'registerRoute: pass a Route, or a matcher, RegExp or URL together with a handler.',
    );
    if (__DEV__) warnIfSilent(route);
    const routes = (this.routes.get(route.method) ?? []) as Route[];
    routes.push(route);
    (this.routes as Map<HTTPMethod, Route[]>).set(route.method, routes);
    this.pathIndex ??= route.PathIndex && new route.PathIndex();
    this.pathIndex?.forget(routes);
  }

  /** Also adds the fetch listener. */
  registerRoutes(given: { routes: readonly Route[] }): void {
    const routes = unwrap<readonly Route[]>(this, given, 'routes');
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
    this.pathIndex?.forget(routes);
  }

  /** Answers the requests of one method that no route matches. The named form also adds the fetch listener. */
  setDefaultHandler(
    given: RouteHandler | { handler: RouteHandler; method?: MethodName | undefined },
    method: MethodName | undefined = (given as { method?: MethodName } | undefined)?.method,
  ): void {
    (this.defaultHandlers as Map<HTTPMethod, Handler>).set(
      toMethod(method),
      toHandler(unwrap<RouteHandler>(this, given, 'handler')),
    );
  }

  /** Answers when a handler fails. The named form also adds the fetch listener. */
  setCatchHandler(given: RouteHandler | { handler: RouteHandler }): void {
    this.catchHandler = toHandler(unwrap<RouteHandler>(this, given, 'handler'));
  }
}

/** A handler's answer. As in Workbox, one that returns nothing at once leaves the request to the browser. */
export function askHandler<Params>(
  handler: Handler<Params>,
  options: RouteHandlerCallbackOptions<Params>,
): Promise<Response> | undefined {
  try {
    const answer = handler.handle(options) as Promise<Response> | Response | undefined;
    return answer ? Promise.resolve(answer) : undefined;
  } catch (error) {
    return Promise.reject(error);
  }
}
