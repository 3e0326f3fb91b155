import { NetworkFirst } from '@switchyard/strategies';
import { addCacheRoute, pluginsOf, type CacheRecipeOptions } from './cacheRoute';

export interface PageCacheOptions extends CacheRecipeOptions {
  /** The default is 3. */
  networkTimeoutSeconds?: number | undefined;
}

/** Navigations: the network, or else the copy in `pages`. */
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
