import { ExpirationPlugin } from '@switchyard/plugins';
import { CacheFirst, StaleWhileRevalidate, type Strategy } from '@switchyard/strategies';
import { addCacheRoute, DAY, pluginsOf } from './cacheRoute';

export interface GoogleFontCacheOptions {
  /** The caches are `<prefix>-stylesheets` and `<prefix>-webfonts`. The default is `google-fonts`. */
  cachePrefix?: string | undefined;
  /** Of a font file. The default is a year. */
  maxAgeSeconds?: number | undefined;
  /** Font files. The default is 30. */
  maxEntries?: number | undefined;
}

function routeOrigin(origin: string, strategy: Strategy): void {
  addCacheRoute(strategy, {}, ({ url }) => url.origin === origin, { origin });
}

/**
 * Adds routes that cache Google Fonts. The stylesheets are refreshed in the background, and the
 * font files are kept.
 */
export function googleFontsCache(options: GoogleFontCacheOptions = {}): void {
  const prefix = options.cachePrefix || 'google-fonts';
  const expiration = new ExpirationPlugin({
    maxEntries: options.maxEntries || 30,
    maxAgeSeconds: options.maxAgeSeconds || 365 * DAY,
  });
  routeOrigin(
    'https://fonts.googleapis.com',
    new StaleWhileRevalidate({ cacheName: `${prefix}-stylesheets`, partition: false }),
  );
  routeOrigin(
    'https://fonts.gstatic.com',
    new CacheFirst({
      cacheName: `${prefix}-webfonts`,
      partition: false,
      plugins: [...pluginsOf({}), expiration],
    }),
  );
}
