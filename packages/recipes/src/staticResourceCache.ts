import { StaleWhileRevalidate } from '@switchyard/strategies';
import { addCacheRoute, pluginsOf, type CacheRecipeOptions } from './cacheRoute';

export type StaticResourceOptions = CacheRecipeOptions;

/** Styles, scripts and web workers: the copy in `static-resources`, refreshed for next time. */
export function staticResourceCache(options: StaticResourceOptions = {}): void {
  const strategy = new StaleWhileRevalidate({
    cacheName: options.cacheName || 'static-resources',
    plugins: pluginsOf(options),
  });
  addCacheRoute(strategy, options, ({ request }) =>
    ['style', 'script', 'worker'].includes(request.destination),
  );
}
