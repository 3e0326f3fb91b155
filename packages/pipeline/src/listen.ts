import type { Handler, RouteMatchCallbackOptions } from '@switchyard/core';
import { Route, Router } from '@switchyard/routing';

/** A router with one route for every method, also those that a `Route` cannot name. */
class AnyMethodRouter extends Router {
  #route: Route;

  constructor(route: Route) {
    super();
    this.#route = route;
  }

  override findMatchingRoute(options: RouteMatchCallbackOptions): { route?: Route } {
    return this.#route.match(options) ? { route: this.#route } : {};
  }
}

/** Listens through a router, which sees to it that a navigation left alone is not sent twice. */
export function listen(applies: (request: Request) => boolean, handler: Handler): void {
  new AnyMethodRouter(new Route(({ request }) => applies(request), handler)).addFetchListener();
}
