import type { Plugin, RouteMatchCallback } from '@switchyard/core';
import { CacheableResponsePlugin } from '@switchyard/plugins';
import { registerRoute, type RouteDescription } from '@switchyard/routing';
import type { Strategy } from '@switchyard/strategies';
import { warmStrategyCache } from './warmStrategyCache';

export interface CacheRecipeOptions {
  cacheName?: string | undefined;
  /** Picks the requests, in place of the recipe's own test. */
  matchCallback?: RouteMatchCallback | undefined;
  /** These run ahead of the recipe's own. */
  plugins?: readonly Plugin[] | undefined;
  /** URLs to store when the worker installs. */
  warmCache?: readonly string[] | undefined;
}

/** The app's plugins, and then one that lets opaque responses be stored too. */
export const pluginsOf = ({ plugins = [] }: CacheRecipeOptions): Plugin[] => [
  ...plugins,
  new CacheableResponsePlugin({ statuses: [0, 200] }),
];

/** Registers a recipe's route. `description` goes with `match`, and lets later routes compile. */
export function addCacheRoute(
  strategy: Strategy,
  { matchCallback, warmCache }: CacheRecipeOptions,
  match: RouteMatchCallback,
  description?: RouteDescription,
): void {
  if (warmCache) warmStrategyCache({ urls: warmCache, strategy });
  const route = registerRoute(matchCallback ?? match, strategy);
  if (!matchCallback) route.description = description;
}

export const HOUR = 3600;
export const DAY = 86_400;
