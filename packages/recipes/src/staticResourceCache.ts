import { StaleWhileRevalidate } from '@switchyard/strategies';
import { addCacheRoute, pluginsOf, type CacheRecipeOptions } from './cacheRoute';

export type StaticResourceOptions = CacheRecipeOptions;

/**
 * Adds a route that answers requests for styles, scripts and web workers from the cache
 * `static-resources`, and refreshes them for next time.
 */
export function staticResourceCache(options: StaticResourceOptions = {}): void {
  const strategy = new StaleWhileRevalidate({
    cacheName: options.cacheName || 'static-resources',
    plugins: pluginsOf(options),
  });
  addCacheRoute(strategy, options, ({ request }) =>
    ['style', 'script', 'worker'].includes(request.destination),
  );
}
