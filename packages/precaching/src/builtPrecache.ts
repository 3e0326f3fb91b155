import { precacheName } from '@switchyard/core/internal';
import { Route } from '@switchyard/routing';
import { defaults } from './defaultPrecache';
import type { describeRoute } from './describeRoute';
import { ReleaseIndex } from './earlier/ReleaseIndex';
import type { PrecacheEntry } from './Manifest';
import { Precache } from './Precache';
import type { OptionalParts } from './PrecacheState';
import { routeParts } from './routeParts';
import type { URLOptions } from './urlVariations';

/** What the generated worker's options call for. */
interface Parts extends OptionalParts {
  describeRoute?: typeof describeRoute;
}

/** Sets up the default precache of a generated worker, whose entries and options the build has checked, and gives its route. */
export function builtPrecacheRoute(
  entries: readonly PrecacheEntry[],
  options: URLOptions & { pinTabs?: boolean },
  parts: Parts,
): Route {
  const cacheName = precacheName();
  const precache = new Precache(cacheName, new ReleaseIndex(cacheName), parts);
  defaults.precache = precache;
  precache.settings = { ...precache.settings, pinTabs: options.pinTabs };
  precache.add(entries);
  precache.listen();
  const { match, handler, findOwn } = routeParts(precache, options, () => route);
  const route: Route = new Route(match, handler);
  parts.describeRoute?.(route, precache, options, findOwn);
  return route;
}
