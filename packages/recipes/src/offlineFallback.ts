import { assert, cacheNames, claimCache, precacheKeyFor } from '@switchyard/core';
import { isPage, mayStore } from '@switchyard/core/internal';
import { answerWithFallback, isSignIn } from '@switchyard/precaching/internal';
import { setCatchHandler } from '@switchyard/routing';

declare const self: ServiceWorkerGlobalScope;

export interface OfflineFallbackOptions {
  /** The default is `offline.html`, beside the worker's script. */
  pageFallback?: string | undefined;
  imageFallback?: string | undefined;
  fontFallback?: string | undefined;
}

const CACHE = 'workbox-offline-fallbacks';

/** Fails the install unless the server gives the file itself, as the precache does. */
async function download(url: string, destination: string): Promise<[string, Response]> {
  const request = new Request(url, { cache: 'no-cache' });
  const response = await fetch(request);
  const isAnother = await (destination === 'document'
    ? isSignIn(request.url, response)
    : isPage(response));
  assert(
    response.ok && !isAnother,
    'bad-offline-fallback',
    __DEV__ &&
      `offlineFallback: ${url} answered with ${response.ok ? 'a sign-in page or another page' : response.status}, so the worker was not installed. Serve the file to every visitor, signed in or not.`,
    { url, status: response.status },
  );
  return [url, response];
}

/** Stores nothing unless all have arrived, since the running release reads the same cache. */
async function store(fallbacks: [destination: string, url: string][]): Promise<void> {
  const files = await Promise.all(
    fallbacks.map(([destination, url]) => download(url, destination)),
  );
  await mayStore();
  const cache = await caches.open(CACHE);
  for (const file of files) await cache.put(...file);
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

/**
 * Stores an offline page, and optionally an image and a font, when the worker installs. They answer
 * when a route's handler fails.
 */
export function offlineFallback(options: OfflineFallbackOptions = {}): void {
  const given = {
    document: options.pageFallback || 'offline.html',
    image: options.imageFallback,
    font: options.fontFallback,
  };
  const fallbacks = Object.entries(given).filter((entry): entry is [string, string] => !!entry[1]);
  for (const [destination, url] of fallbacks) {
    assert(
      typeof url === 'string',
      'invalid-option',
      __DEV__ && `offlineFallback: the fallback for each ${destination} must be one URL.`,
    );
  }
  // Only an install fills it, so it must outlast a logout and a full quota.
  claimCache(CACHE, 'precache');
  self.addEventListener('install', (event) => event.waitUntil(store(fallbacks)));
  const answer = answerWithFallback<Request>(
    fallbacks.map(([destination, url]) => ({
      url,
      matcher: (request) => request.destination === destination,
    })),
    find,
  );
  setCatchHandler(async ({ request }) => (await answer(request)) ?? Response.error());
}
