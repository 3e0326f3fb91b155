import { assert, type RouteHandler } from '@switchyard/core';
import { ExpressRoute } from './ExpressRoute';
import { validMethods, type HTTPMethod } from './methods';
import type { PathParams } from './pathParams';
import { RegExpRoute, type URLMatchProperty } from './RegExpRoute';
import { Route } from './Route';
import { Router } from './Router';

export interface ExpressRouterOptions {
  /** Tests this part of the URL alone, whatever the origin. A string is then its exact value. */
  urlMatchProperty?: URLMatchProperty | undefined;
}

/** Adds a route at the end, and gives the router. */
export interface AddExpressRoute {
  <Path extends string>(
    path: Path,
    handler: NoInfer<RouteHandler<PathParams<Path>>>,
  ): ExpressRouter;
  (regExp: RegExp, handler: RouteHandler<string[]>, options?: ExpressRouterOptions): ExpressRouter;
  (pattern: string | RegExp, handler: RouteHandler, options?: ExpressRouterOptions): ExpressRouter;
}

function toRoute(
  pattern: string | RegExp,
  handler: RouteHandler,
  method: HTTPMethod,
  part: URLMatchProperty | undefined,
): Route {
  assert(
    (typeof pattern === 'string' || pattern instanceof RegExp) &&
      typeof location[part ?? 'href'] === 'string',
    'invalid-match',
    __DEV__ &&
      'ExpressRouter: a pattern is a string or a RegExp. "urlMatchProperty" must name a part of a URL, such as "pathname".',
  );
  if (pattern instanceof RegExp)
    return new RegExpRoute({ regExp: pattern, handler, method, urlMatchProperty: part });
  return part
    ? new Route(({ url }) => url[part] === pattern, handler, method)
    : new ExpressRoute(pattern, handler, method);
}

/**
 * A router with a method for each HTTP method, as in `router.get('/users/:id', handler)`. It
 * listens for requests once it has a route.
 */
export class ExpressRouter extends Router {
  readonly get: AddExpressRoute = this.#adder('GET');
  readonly post: AddExpressRoute = this.#adder('POST');
  readonly put: AddExpressRoute = this.#adder('PUT');
  readonly patch: AddExpressRoute = this.#adder('PATCH');
  readonly delete: AddExpressRoute = this.#adder('DELETE');
  readonly head: AddExpressRoute = this.#adder('HEAD');
  /** Each of `validMethods`. */
  readonly all: AddExpressRoute = this.#adder(...validMethods);

  override registerRoute(route: Route | { route: Route }): void {
    super.registerRoute(route);
    this.addFetchListener();
  }

  #adder(...methods: HTTPMethod[]): AddExpressRoute {
    return (pattern: string | RegExp, handler: unknown, options?: ExpressRouterOptions) => {
      const part = options?.urlMatchProperty;
      for (const method of methods)
        this.registerRoute(toRoute(pattern, handler as RouteHandler, method, part));
      return this;
    };
  }
}
