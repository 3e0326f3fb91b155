import { assert, cacheNames, claimCache, precacheKeyFor } from '@switchyard/core';
import { setCatchHandler } from '@switchyard/routing';

declare const self: ServiceWorkerGlobalScope;

export interface OfflineFallbackOptions {
  /** The default is `offline.html`, beside the worker's script. */
  pageFallback?: string | undefined;
  imageFallback?: string | undefined;
  fontFallback?: string | undefined;
}

const CACHE = 'workbox-offline-fallbacks';

async function store(urls: Iterable<string>): Promise<void> {
  const cache = await caches.open(CACHE);
  await cache.addAll([...urls].map((url) => new Request(url, { cache: 'no-cache' })));
}

async function find(url: string): Promise<Response | undefined> {
  const match = (cacheName: string, key: string): Promise<Response | undefined> =>
    caches.match(key, { cacheName, ignoreVary: true });
  // The precache has this release's file even after a waiting one has stored its own.
  const key = precacheKeyFor(cacheNames.precache, url);
  const found = (key && (await match(cacheNames.precache, key))) || (await match(CACHE, url));
  // Many hosts redirect `/offline.html` to `/offline`, and a navigation refuses such a response.
  return found?.redirected ? new Response(found.body, found) : found;
}

/** Stores stand-ins at install, and answers with them when a route's handler fails. */
export function offlineFallback(options: OfflineFallbackOptions = {}): void {
  const given = {
    document: options.pageFallback || 'offline.html',
    image: options.imageFallback,
    font: options.fontFallback,
  };
  const urls = new Map<string, string>();
  for (const [destination, url] of Object.entries(given)) {
    if (!url) continue;
    assert(
      typeof url === 'string',
      'invalid-option',
      __DEV__ && `offlineFallback: the fallback for each ${destination} must be one URL.`,
    );
    urls.set(destination, url);
  }
  // Only an install fills it, so it must outlast a logout and a full quota.
  claimCache(CACHE, 'precache');
  self.addEventListener('install', (event) => event.waitUntil(store(new Set(urls.values()))));
  setCatchHandler(async ({ request }) => {
    const url = urls.get(request.destination);
    return (url && (await find(url))) || Response.error();
  });
}
