import { NetworkFirst } from '@switchyard/strategies';
import { addCacheRoute, pluginsOf, type CacheRecipeOptions } from './cacheRoute';

export interface PageCacheOptions extends CacheRecipeOptions {
  /** The default is 3. */
  networkTimeoutSeconds?: number | undefined;
}

/**
 * Adds a route that loads pages from the network and stores them in the cache `pages`, which
 * answers when the network fails.
 */
export function pageCache(options: PageCacheOptions = {}): void {
  const strategy = new NetworkFirst({
    cacheName: options.cacheName || 'pages',
    networkTimeoutSeconds: options.networkTimeoutSeconds || 3,
    plugins: pluginsOf(options),
  });
  addCacheRoute(strategy, options, ({ request }) => request.mode === 'navigate', {
    mode: 'navigate',
  });
}
