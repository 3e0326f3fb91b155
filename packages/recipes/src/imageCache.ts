import { ExpirationPlugin } from '@switchyard/plugins';
import { CacheFirst } from '@switchyard/strategies';
import { addCacheRoute, DAY, pluginsOf, type CacheRecipeOptions } from './cacheRoute';

export interface ImageCacheOptions extends CacheRecipeOptions {
  /** The default is 30 days. */
  maxAgeSeconds?: number | undefined;
  /** The default is 60. */
  maxEntries?: number | undefined;
}

/**
 * Adds a route that answers requests for images from the cache `images`, and fetches and stores
 * those that it lacks.
 */
export function imageCache(options: ImageCacheOptions = {}): void {
  const expiration = new ExpirationPlugin({
    maxEntries: options.maxEntries || 60,
    maxAgeSeconds: options.maxAgeSeconds || 30 * DAY,
  });
  const strategy = new CacheFirst({
    cacheName: options.cacheName || 'images',
    plugins: [...pluginsOf(options), expiration],
  });
  addCacheRoute(strategy, options, ({ request }) => request.destination === 'image', {
    destination: 'image',
  });
}
