import type { RouteHandler, RouteMatchCallback } from '@switchyard/core';
import type { MethodName } from './methods';
import { RegExpRoute } from './RegExpRoute';
import { Route, type ParamsOf } from './Route';
import { Router } from './Router';
import { urlRoute } from './urlRoute';

let router: Router | undefined;

/** The router behind `registerRoute`. It starts listening when first asked for. */
export function getDefaultRouter(): Router {
  if (!router) {
    router = new Router();
    router.addFetchListener();
    router.addCacheListener();
  }
  return router;
}

/** Adds a route to the default router. A string is one exact URL; for a pattern use `ExpressRoute`. */
export function registerRoute<Result>(
  capture: RouteMatchCallback<Result>,
  handler: NoInfer<RouteHandler<ParamsOf<Result>>>,
  method?: MethodName,
): Route;
export function registerRoute(
  capture: RegExp,
  handler: RouteHandler<string[]>,
  method?: MethodName,
): Route;
export function registerRoute(
  capture: Route | RegExp | RouteMatchCallback | string,
  handler?: RouteHandler,
  method?: MethodName,
): Route;
export function registerRoute(
  capture: Route | RegExp | RouteMatchCallback | string,
  given?: unknown,
  method?: MethodName,
): Route {
  const handler = given as RouteHandler;
  let route = capture as Route;
  if (typeof capture === 'string') route = urlRoute(capture, handler, method);
  else if (typeof capture === 'function') route = new Route(capture, handler, method);
  else if (capture instanceof RegExp)
    route = new RegExpRoute(capture, given as RouteHandler<string[]>, method);
  getDefaultRouter().registerRoute(route);
  return route;
}

/**
 * Sets the handler for the requests that no route matches. It applies to one method, by default
 * GET.
 */
export function setDefaultHandler(...args: Parameters<Router['setDefaultHandler']>): void {
  getDefaultRouter().setDefaultHandler(...args);
}

/** Sets the handler that answers when a route's handler fails, for example with an offline page. */
export function setCatchHandler(...args: Parameters<Router['setCatchHandler']>): void {
  getDefaultRouter().setCatchHandler(...args);
}
