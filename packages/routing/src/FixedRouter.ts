import type { Handler, RouteHandlerCallbackOptions } from '@switchyard/core';
import { cacheListenerFor, listenForFetches, type AnyRouter, type RouterCall } from './listen';
import type { HTTPMethod } from './methods';
import { orUnrouted, pickRoute } from './matching';
import type { Route } from './Route';

declare const self: ServiceWorkerGlobalScope;

/**
 * The router of a generated worker that only serves its precache. Its GET routes are all ours, so it
 * needs none of a `Router`'s care for the app's matchers and handlers. It listens from the start.
 */
export class FixedRouter implements AnyRouter {
  readonly routes: ReadonlyMap<HTTPMethod, Route[]> = new Map([['GET', []]]);
  readonly defaultHandlers: ReadonlyMap<HTTPMethod, Handler> = new Map();

  constructor() {
    listenForFetches(this);
    self.addEventListener('message', cacheListenerFor(this));
  }

  registerRoute(route: Route): void {
    this.routes.get('GET')!.push(route);
  }

  handleRequest({ request, event }: RouterCall): Promise<Response> | undefined {
    const url = new URL(request.url);
    const routes = this.routes.get(request.method as HTTPMethod);
    const call = { url, request, event, sameOrigin: url.origin === location.origin };
    const choice = routes && pickRoute(routes, call, (route, asked) => route.match(asked));
    if (!choice) return;
    const options = { ...call, params: choice.result } as RouteHandlerCallbackOptions;
    const answer = choice.route.handler.handle(options) as Promise<Response>;
    return choice.isGuess ? orUnrouted(answer, url, () => fetch(request)) : answer;
  }
}
