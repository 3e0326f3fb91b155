// Only compiled: what typed workers written for Serwist, or with the other additions, look like.
import * as theirs from 'serwist';
import {
  BackgroundSyncPlugin,
  CacheFirst,
  defaultCache,
  ExpirationPlugin,
  NavigationRoute,
  NetworkOnly,
  PrecacheFallbackPlugin,
  Serwist,
  type PrecacheEntry,
  type RuntimeCaching,
  type SerwistGlobalConfig,
  type SerwistPlugin,
} from '@switchyard/recipes';
import { ExpressRouter } from '@switchyard/routing';
import { strategy } from '@switchyard/streams';

declare global {
  interface WorkerGlobalScope extends SerwistGlobalConfig {
    __SW_MANIFEST: (PrecacheEntry | string)[] | undefined;
  }
}
declare const self: ServiceWorkerGlobalScope;

const onlyOK: SerwistPlugin = {
  cacheWillUpdate: ({ response }) => (response.ok ? response : null),
};
const own: RuntimeCaching[] = [
  {
    matcher: ({ sameOrigin, url }) => sameOrigin && url.pathname.endsWith('.pdf'),
    handler: new CacheFirst({
      plugins: [onlyOK, new ExpirationPlugin({ maxEntries: 9, maxAgeFrom: 'last-used' })],
    }),
  },
];
const foreign: theirs.RuntimeCaching[] = [{ matcher: /a/, handler: new theirs.NetworkFirst() }];

const serwist = new Serwist({
  precacheEntries: self.__SW_MANIFEST,
  precacheOptions: { cleanupOutdatedCaches: true, concurrency: 20 },
  runtimeCaching: [...own, ...foreign, ...defaultCache],
  fallbacks: {
    entries: [{ url: '/~offline', matcher: ({ request }) => request.destination === 'document' }],
  },
  staticRoutes: [{ condition: { urlPattern: '/api/*' }, source: 'network' }],
});
const plugins = [
  new BackgroundSyncPlugin('writes'),
  new PrecacheFallbackPlugin({ fallbackUrls: ['/~offline'], serwist }),
];
serwist.registerCapture(({ url }) => url.search, new NetworkOnly({ plugins }), 'POST');
serwist.registerCapture(new NavigationRoute(serwist.createHandlerBoundToUrl('/')));
serwist.setCatchHandler(async () => (await serwist.matchPrecache('/')) ?? Response.error());
self.addEventListener('install', serwist.handleInstall);
self.addEventListener('fetch', serwist.handleFetch);

const router = new ExpressRouter();
router.post('/users/:id', ({ params }) => new Response(params.id));
router.get(/^\?v=(\d)$/, ({ params }) => new Response(params[0]), { urlMatchProperty: 'search' });
router.get(self.location.origin, new CacheFirst(), { urlMatchProperty: 'origin' });
router.get('/news/:id', strategy([() => 'head', ({ request }) => fetch(request)]));
// @ts-expect-error The path has no such parameter.
router.put('/users/:id', ({ params }) => new Response(params.name));
