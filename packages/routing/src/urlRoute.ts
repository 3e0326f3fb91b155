import type { RouteHandler } from '@switchyard/core';
import { folderURL, normalURL } from '@switchyard/core/internal';
import type { MethodName } from './methods';
import { Route } from './Route';
import { normalOf, respelled } from './matching';

/** A route for one URL, in any of its spellings. One that has a fragment takes no other fragment. */
export function urlRoute(given: string, handler: RouteHandler, method?: MethodName): Route {
  const { href, hash } = new URL(given, location.href);
  const normal = normalURL(href);
  const folder = folderURL(normal);
  const stem = folder.split('?')[0]!;
  const route: Route = new Route(
    ({ url }) => {
      const spelled = url.href;
      if (spelled === href) return true;
      const asked = normalOf(spelled);
      if (!asked.includes(stem) || (hash && hash !== url.hash)) return false;
      // Only a read is taken on a guess: a write to another path may be another action.
      const isNamed = asked === normal || (route.method === 'GET' && folderURL(asked) === folder);
      return isNamed && respelled([], href);
    },
    handler,
    method,
  );
  route.description = { href, exact: true };
  return route;
}
