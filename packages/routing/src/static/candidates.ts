import type { Handler } from '@switchyard/core';
import { normalURL } from '@switchyard/core/internal';
import type { HTTPMethod } from '../methods';
import type { Route } from '../Route';
import type { RouteDescription } from '../RouteDescription';
import { listeningRouters, Router } from '../Router';
import { stemOf } from './patterns';

/** A route, or a default handler, as the compiler and `explain` see it. */
export interface Candidate {
  router: Router;
  method: HTTPMethod;
  handler: Handler;
  /** Absent for a default handler. */
  route?: Route;
  /** Its place among the router's routes of this method. */
  index?: number;
  description: RouteDescription;
  /** A precache's pages that a rule can answer navigations with. */
  pageCopies?: { cacheName: string; urls: string[] };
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

/** A router that picks routes in its own way may do anything with any request. */
export const isCustom = (router: Router): boolean =>
  router.handleRequest !== Router.prototype.handleRequest ||
  router.findMatchingRoute !== Router.prototype.findMatchingRoute;

/** The router's routes, or those that are `wanted`, and then its default handlers. */
export function candidatesOf(router: Router, wanted?: (route: Route) => boolean): Candidate[] {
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
export const routersWith = (router: Router): Router[] => [
  ...new Set([...listeningRouters, router]),
];
