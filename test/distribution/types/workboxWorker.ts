// What workers for Workbox commonly do. It is compiled as it is, and again with its imports changed.
import { BackgroundSyncPlugin, Queue, type QueueOptions } from 'workbox-background-sync';
import {
  BroadcastCacheUpdate,
  BroadcastUpdatePlugin,
  responsesAreSame,
} from 'workbox-broadcast-update';
import { CacheableResponse, CacheableResponsePlugin } from 'workbox-cacheable-response';
import {
  cacheNames,
  clientsClaim,
  copyResponse,
  registerQuotaErrorCallback,
  setCacheNameDetails,
  type CacheDidUpdateCallbackParam,
  type CacheKeyWillBeUsedCallback,
  type CacheWillUpdateCallbackParam,
  type RouteHandler,
  type RouteHandlerCallback,
  type RouteHandlerCallbackOptions,
  type RouteMatchCallback,
  type RouteMatchCallbackOptions,
  type WorkboxPlugin,
} from 'workbox-core';
import { CacheExpiration, ExpirationPlugin } from 'workbox-expiration';
import * as navigationPreload from 'workbox-navigation-preload';
import {
  addPlugins,
  cleanupOutdatedCaches,
  createHandlerBoundToURL,
  getCacheKeyForURL,
  matchPrecache,
  precacheAndRoute,
  PrecacheController,
  PrecacheFallbackPlugin,
  PrecacheRoute,
  type PrecacheEntry,
} from 'workbox-precaching';
import { createPartialResponse, RangeRequestsPlugin } from 'workbox-range-requests';
import {
  NavigationRoute,
  RegExpRoute,
  registerRoute,
  Route,
  Router,
  setCatchHandler,
  setDefaultHandler,
} from 'workbox-routing';
import {
  CacheFirst,
  CacheOnly,
  NetworkFirst,
  NetworkOnly,
  StaleWhileRevalidate,
  Strategy,
  type StrategyHandler,
  type StrategyOptions,
} from 'workbox-strategies';

declare const self: ServiceWorkerGlobalScope;

self.__WB_DISABLE_DEV_LOGS = true;
setCacheNameDetails({ prefix: 'app', suffix: 'v1' });
clientsClaim();
registerQuotaErrorCallback(() => caches.delete(cacheNames.runtime));
if (navigationPreload.isSupported()) navigationPreload.enable();

const manifest: (PrecacheEntry | string)[] = self.__WB_MANIFEST;
cleanupOutdatedCaches();
precacheAndRoute(manifest, {
  ignoreURLParametersMatching: [/^utm_/],
  urlManipulation: ({ url }) => [url],
});
const shell = createHandlerBoundToURL(getCacheKeyForURL('/index.html') ?? '/');
registerRoute(new NavigationRoute(shell, { denylist: [/^\/api/] }));
registerRoute('/shell', (options) => shell(options).catch(() => Response.error()));

const withoutQuery: CacheKeyWillBeUsedCallback = async ({ request }) =>
  request.url.replace(/\?.*/, '');
const literalPlugin: WorkboxPlugin = {
  cacheKeyWillBeUsed: withoutQuery,
  handlerWillStart: async ({ state }) => {
    if (state) state.started = Date.now();
  },
  requestWillFetch: async ({ request }) => new Request(request, { cache: 'reload' }),
  fetchDidSucceed: async ({ response }) =>
    copyResponse(response, (init) => ({ ...init, status: 200 })),
  cachedResponseWillBeUsed: async ({ request, cachedResponse }) =>
    cachedResponse ? createPartialResponse(request, cachedResponse) : null,
  handlerDidError: async () => matchPrecache('/offline.html'),
};

class ClassPlugin implements WorkboxPlugin {
  fetchDidFail: WorkboxPlugin['fetchDidFail'] = async ({ error }) => console.log(error.message);

  async cacheWillUpdate({ response }: CacheWillUpdateCallbackParam) {
    return new CacheableResponse({ statuses: [200] }).isResponseCacheable(response)
      ? response
      : null;
  }

  async cacheDidUpdate(param: CacheDidUpdateCallbackParam) {
    const { oldResponse, newResponse, cacheName, request } = param;
    if (oldResponse && responsesAreSame(oldResponse, newResponse, ['etag'])) return;
    await new BroadcastCacheUpdate().notifyIfUpdated(param);
    await new CacheExpiration(cacheName, { maxEntries: 5 }).updateTimestamp(request.url);
  }
}
addPlugins([literalPlugin]);

const plugins: WorkboxPlugin[] = [
  literalPlugin,
  new ClassPlugin(),
  new BroadcastUpdatePlugin({
    headersToCheck: ['etag'],
    generatePayload: ({ request }) => ({ url: request.url }),
  }),
  new CacheableResponsePlugin({ statuses: [0, 200], headers: { 'x-cache': 'yes' } }),
  new ExpirationPlugin({ maxEntries: 50, maxAgeSeconds: 60, purgeOnQuotaError: true }),
  new PrecacheFallbackPlugin({ fallbackURL: '/offline.html' }),
  new RangeRequestsPlugin(),
];
const options: StrategyOptions = {
  cacheName: 'images',
  plugins,
  matchOptions: { ignoreVary: true },
};

class Race extends Strategy {
  _handle(request: Request, handler: StrategyHandler): Promise<Response | undefined> {
    return Promise.race([handler.fetchAndCachePut(request), handler.cacheMatch(request)]);
  }
}

class Logged extends NetworkFirst {
  override async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    await handler.runCallbacks('handlerWillStart', { request, event: handler.event });
    for (const callback of handler.iterateCallbacks('requestWillFetch')) {
      request = await callback({ request, event: handler.event });
    }
    return super._handle(request, handler);
  }
}

const isImage: RouteMatchCallback = ({ request }) => request.destination === 'image';
const isLocal = ({ sameOrigin }: RouteMatchCallbackOptions) => sameOrigin;
const echo: RouteHandlerCallback = async ({ url, params }) =>
  new Response(url.href + JSON.stringify(params));
const guarded = (options: RouteHandlerCallbackOptions) =>
  echo(options).catch(() => new CacheOnly().handle(options));
const handlers: RouteHandler[] = [
  echo,
  guarded,
  new Race(),
  new Logged({ networkTimeoutSeconds: 3 }),
];

for (const handler of handlers) {
  registerRoute(isImage, handler);
  registerRoute(isLocal, handler, 'GET');
  registerRoute(/\.css$/, handler);
  registerRoute(new RegExpRoute(/\.js$/, handler));
  registerRoute(new Route(({ url }) => url.searchParams.get('x'), handler));
}
registerRoute(({ url }) => url.pathname.match(/^\/a/), new StaleWhileRevalidate(options));
registerRoute(/\/u\/(\d+)/, async ({ params }) => new Response((params as string[])[0]));
registerRoute(
  ({ url }) => ({ name: url.pathname }),
  async ({ params }) => new Response((params as { name: string }).name),
).setCatchHandler(echo);
setDefaultHandler(new NetworkOnly({ networkTimeoutSeconds: 5 }));
setCatchHandler(async ({ event }) => {
  const isPage = (event as FetchEvent).request.destination === 'document';
  return (isPage && (await matchPrecache('/offline.html'))) || Response.error();
});

const queueOptions: QueueOptions = {
  maxRetentionTime: 60,
  async onSync({ queue }) {
    for (let entry; (entry = await queue.shiftRequest());) {
      try {
        await fetch(entry.request.clone());
      } catch (error) {
        await queue.unshiftRequest(entry);
        throw error;
      }
    }
  },
};
const queue = new Queue('forms', queueOptions);
registerRoute(
  /api/,
  new NetworkOnly({ plugins: [new BackgroundSyncPlugin('writes', queueOptions)] }),
  'POST',
);

const controller = new PrecacheController({ cacheName: 'own', plugins });
controller.addToCacheList(['/a.js', { url: '/b', revision: null }]);
const router = new Router();
const routes: Route[] = [
  new PrecacheRoute(controller),
  new Route(isLocal, echo),
  new RegExpRoute(/x/, echo),
];
routes.forEach((route) => router.registerRoute(route));

self.addEventListener('install', (event) => {
  const [, done] = new CacheFirst(options).handleAll({ event, request: '/warm' });
  event.waitUntil(
    Promise.all([done, controller.install(event).then(({ updatedURLs }) => updatedURLs)]),
  );
});
self.addEventListener('activate', (event) => event.waitUntil(controller.activate(event)));
self.addEventListener('fetch', (event) => {
  const { request } = event;
  if (request.method === 'PUT')
    event.waitUntil(queue.pushRequest({ request, metadata: { user: 1 } }));
  event.respondWith(router.handleRequest({ event, request }) ?? new NetworkFirst().handle(event));
});
