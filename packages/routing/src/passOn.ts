// For a route that takes a request before it can know whether the request is its own.
import type { Route } from './Route';
import { listeningRouters } from './listen';

/** Whether `passOn` would reach the routes after this one. */
export const canPassOn = (route: Route, request: Request, event: ExtendableEvent): boolean =>
  (event as FetchEvent | undefined)?.request === request &&
  listeningRouters.some(({ routes }) => routes.get(route.method)?.includes(route));

/** The answer of the routes, now that the one which took the request no longer does, or else the network's. */
export async function passOn(event: FetchEvent): Promise<Response> {
  const { request } = event;
  let answer: Promise<Response> | undefined;
  for (const router of listeningRouters) answer ??= router.handleRequest({ request, event });
  // A rejection would bring in the first route's catch handlers, which have no claim on this request.
  return Promise.resolve(answer ?? fetch(request)).catch(() => Response.error());
}
