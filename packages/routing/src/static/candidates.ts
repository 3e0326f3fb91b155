import type { Handler } from '@switchyard/core';
import { normalURL } from '@switchyard/core/internal';
import type { HTTPMethod } from '../methods';
import type { Route } from '../Route';
import type { RouteDescription } from '../RouteDescription';
import { listeningRouters, type AnyRouter } from '../listen';
import type { CachedURLs } from './cachedRule';
import { stemOf } from './patterns';

/** A route, or a default handler, as the compiler and `explain` see it. */
export interface Candidate {
  router: AnyRouter;
  method: HTTPMethod;
  handler: Handler;
  /** Absent for a default handler. */
  route?: Route;
  /** Its place among the router's routes of this method. */
  index?: number;
  description: RouteDescription;
  /** What rules can answer of a precache, in place of the description's `cached`. */
  surveyed?: CachedURLs[] | undefined;
  /** Every URL that it takes starts with one of these, in lower case and one of the forms of `formsOf`. */
  prefixes: string[];
}

/** A URL without its query, as a folder and as that folder's page. */
function formsOf(href: string): string[] {
  const stem = stemOf(href);
  return [`${stem}/?`, `${stem}/index.html?`];
}

function prefixesOf({ href, pages, origin, pathPrefix }: RouteDescription): string[] {
  const urls = href ? [href] : pages;
  const prefixes = urls?.flatMap(formsOf) ?? [origin ? origin + normalURL(pathPrefix || '/') : ''];
  return prefixes.map((prefix) => prefix.toLowerCase());
}

/** False only if no request can match both. */
export function overlaps(one: Candidate, other: Candidate): boolean {
  return (
    one.method === other.method &&
    (['mode', 'destination'] as const).every((field) => {
      const [mine, theirs] = [one.description[field], other.description[field]];
      return mine === undefined || theirs === undefined || mine === theirs;
    }) &&
    one.prefixes.some((mine) =>
      other.prefixes.some((theirs) => mine.startsWith(theirs) || theirs.startsWith(mine)),
    )
  );
}

/** The prototype of our class that a router is an instance of. Our routers extend nothing. */
function stockOf(object: object): object {
  const parent: object = Object.getPrototypeOf(object);
  return Object.getPrototypeOf(parent) ? stockOf(parent) : object;
}

/** A router that picks routes in its own way may do anything with any request. */
export const isCustom = (router: AnyRouter): boolean =>
  ['handleRequest', 'findMatchingRoute'].some(
    (name) => Reflect.get(router, name) !== Reflect.get(stockOf(router), name),
  );

/** The router's routes, or those that are `wanted`, and then its default handlers. */
export function candidatesOf(router: AnyRouter, wanted?: (route: Route) => boolean): Candidate[] {
  const routes = [...router.routes].flatMap(([method, list]) =>
    list.flatMap((route, index): Candidate | [] => {
      if (wanted?.(route) === false) return [];
      const description = { ...(route.match === route.describedMatch && route.description) };
      const prefixes = prefixesOf(description);
      return { router, method, handler: route.handler, route, index, description, prefixes };
    }),
  );
  const defaults = [...router.defaultHandlers].map(([method, handler]): Candidate => ({
    router,
    method,
    handler,
    description: { exact: true },
    prefixes: [''],
  }));
  return [...routes, ...defaults];
}

/** The routers in the order in which they get a request, with `router` among them. */
export const routersWith = (router: AnyRouter): AnyRouter[] => [
  ...new Set([...listeningRouters, router]),
];
