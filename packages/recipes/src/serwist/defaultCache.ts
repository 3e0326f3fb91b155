import type { Plugin, RouteHandler, RouteMatchCallback } from '@switchyard/core';
import { ExpirationPlugin, RangeRequestsPlugin } from '@switchyard/plugins';
import {
  CacheFirst,
  NetworkFirst,
  NetworkOnly,
  StaleWhileRevalidate,
} from '@switchyard/strategies';
import { DAY, HOUR } from '../cacheRoute';
import type { RuntimeCaching } from './options';

/** The names of the caches in which `defaultCache` keeps pages and their data. */
export const PAGES_CACHE_NAME = {
  rscPrefetch: 'pages-rsc-prefetch',
  rsc: 'pages-rsc',
  html: 'pages',
} as const;

/** A strategy claims its cache when it is made, so that waits until a worker uses the entry. */
function entry(matcher: RuntimeCaching['matcher'], create: () => RouteHandler): RuntimeCaching {
  let handler: RouteHandler | undefined;
  return {
    matcher,
    get handler() {
      // A development server's files change under the same names.
      handler ??= __DEV__ ? new NetworkOnly() : create();
      return handler;
    },
    set handler(replacement) {
      handler = replacement;
    },
  };
}

function bounded(
  cacheName: string,
  maxEntries: number,
  maxAgeSeconds?: number,
): { cacheName: string; plugins: Plugin[] } {
  return { cacheName, plugins: [new ExpirationPlugin({ maxEntries, maxAgeSeconds })] };
}

function createDefaultCache(): RuntimeCaching[] {
  type Row = (matcher: RuntimeCaching['matcher'], name: string, most: number) => RuntimeCaching;
  const kept: Row = (matcher, name, most) =>
    entry(matcher, () => new CacheFirst(bounded(name, most)));
  const refreshed: Row = (matcher, name, most) =>
    entry(matcher, () => new StaleWhileRevalidate(bounded(name, most)));
  const data: Row = (matcher, name, most) =>
    entry(matcher, () => new NetworkFirst(bounded(name, most)));
  const media: Row = (matcher, name, most) =>
    entry(matcher, () => {
      const options = bounded(name, most);
      options.plugins.push(new RangeRequestsPlugin());
      return new CacheFirst(options);
    });
  const page = (name: string, test: (headers: Headers) => unknown): RuntimeCaching =>
    entry(
      ({ sameOrigin, request }) => sameOrigin && Boolean(test(request.headers)),
      () => new NetworkFirst(bounded(name, 32, DAY)),
    );
  const isAPI: RouteMatchCallback = ({ sameOrigin, url }) =>
    sameOrigin && url.pathname.startsWith('/api/');
  const isRSC = (headers: Headers): boolean => headers.get('rsc') === '1';
  const patience = { networkTimeoutSeconds: 10 };

  return [
    kept(/^https:\/\/fonts\.gstatic\.com\//i, 'google-fonts-webfonts', 4),
    refreshed(/^https:\/\/fonts\.googleapis\.com\//i, 'google-fonts-stylesheets', 4),
    refreshed(/\.(eot|otf|tt[cf]|woff2?|font\.css)$/i, 'static-font-assets', 4),
    refreshed(/\.(jpe?g|gif|png|svg|ico|webp)$/i, 'static-image-assets', 64),
    kept(/\/_next\/static.+\.js$/i, 'next-static-js-assets', 64),
    refreshed(/\/_next\/image\?url=./i, 'next-image', 64),
    media(/\.(mp3|wav|ogg)$/i, 'static-audio-assets', 32),
    media(/\.(mp4|webm)$/i, 'static-video-assets', 32),
    refreshed(/\.js$/i, 'static-js-assets', 48),
    refreshed(/\.(css|less)$/i, 'static-style-assets', 32),
    data(/\/_next\/data\/.+\/.+\.json$/i, 'next-data', 32),
    data(/\.(json|xml|csv)$/i, 'static-data-assets', 32),
    entry(/\/api\/auth\//, () => new NetworkOnly(patience)),
    entry(isAPI, () => new NetworkFirst({ ...bounded('apis', 16), ...patience })),
    page(
      PAGES_CACHE_NAME.rscPrefetch,
      (headers) => isRSC(headers) && headers.get('next-router-prefetch') === '1',
    ),
    page(PAGES_CACHE_NAME.rsc, isRSC),
    page(PAGES_CACHE_NAME.html, (headers) => headers.get('content-type')?.includes('text/html')),
    page('others', () => true),
    entry(
      ({ sameOrigin }) => !sameOrigin,
      () => new NetworkFirst({ ...bounded('cross-origin', 32, HOUR), ...patience }),
    ),
  ];
}

/** Routes for a Next.js site, with the caches and limits of `@serwist/next/worker`'s. */
export const defaultCache: RuntimeCaching[] = /* @__PURE__ */ createDefaultCache();
