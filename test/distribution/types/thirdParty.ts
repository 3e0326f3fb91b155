import { Pipeline } from '@switchyard/pipeline';
import { ExpirationPlugin as OurExpirationPlugin } from '@switchyard/plugins';
import { addPlugins, precacheAndRoute } from '@switchyard/precaching';
import {
  ExpressRoute,
  NavigationRoute,
  RegExpRoute,
  registerRoute,
  Route,
  setCatchHandler,
  setDefaultHandler,
} from '@switchyard/routing';
import { CacheFirst } from '@switchyard/strategies';
import { BackgroundSyncPlugin } from 'workbox-background-sync';
import { BroadcastUpdatePlugin } from 'workbox-broadcast-update';
import { CacheableResponsePlugin } from 'workbox-cacheable-response';
import type {
  RouteHandler,
  RouteHandlerCallback,
  RouteMatchCallback,
  WorkboxPlugin,
} from 'workbox-core';
import { ExpirationPlugin } from 'workbox-expiration';
import type { PrecacheEntry } from 'workbox-precaching';
import { RangeRequestsPlugin } from 'workbox-range-requests';
import { NetworkFirst } from 'workbox-strategies';

declare const self: ServiceWorkerGlobalScope;
declare const plugin: WorkboxPlugin;
declare const plugins: WorkboxPlugin[];
declare const match: RouteMatchCallback;
declare const callback: RouteHandlerCallback;
declare const handler: RouteHandler;
declare const entries: PrecacheEntry[];

addPlugins(plugins);
precacheAndRoute(entries);
precacheAndRoute(self.__WB_MANIFEST);
new CacheFirst({ plugins });
new CacheFirst({
  plugins: [
    plugin,
    new BackgroundSyncPlugin('writes'),
    new BroadcastUpdatePlugin(),
    new CacheableResponsePlugin({ statuses: [200] }),
    new ExpirationPlugin({ maxEntries: 5 }),
    new RangeRequestsPlugin(),
    new OurExpirationPlugin({ maxEntries: 5 }),
  ],
});

for (const each of [callback, handler, new NetworkFirst()]) {
  registerRoute(match, each);
  registerRoute(/x/, each);
  registerRoute('/x', each);
  registerRoute(new Route(match, each));
  registerRoute(new Route(({ url }) => url.searchParams.get('x'), each));
  registerRoute(new Route(({ url }) => url.pathname.match(/x/), each));
  registerRoute(new RegExpRoute(/x/, each));
  registerRoute(new ExpressRoute('/u/:id', each));
  registerRoute(new ExpressRoute('/plain', each));
  registerRoute(new NavigationRoute(each));
  setDefaultHandler(each);
  setCatchHandler(each);
}
registerRoute(match, new Pipeline());
