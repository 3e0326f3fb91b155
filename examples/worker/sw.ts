import { clientsClaim, setCacheNameDetails } from '@switchyard/core';
import Pipeline, {
  fromCache,
  fromNetwork,
  race,
  sequence,
  toCache,
  wait,
} from '@switchyard/pipeline';
import { precacheAndRoute, useGroups, type PrecacheEntry } from '@switchyard/precaching';
import { ExpressRoute, registerRoute, useStaticRouting } from '@switchyard/routing';
import {
  CacheFirst,
  CacheOnly,
  NetworkFirst,
  NetworkOnly,
  StaleWhileRevalidate,
} from '@switchyard/strategies';
import { markCopies } from './markCopies';
import { answerMessages } from './messages';

declare const self: ServiceWorkerGlobalScope & { __WB_MANIFEST: PrecacheEntry[] };

setCacheNameDetails({ prefix: 'example', precache: 'shell', suffix: '' });

const plugins = [markCopies];
const options = { cacheName: 'example-answers', plugins };

const handlers = {
  'network-only': new NetworkOnly(),
  'cache-first': new CacheFirst(options),
  'network-first': new NetworkFirst({ ...options, networkTimeoutSeconds: 1 }),
  'stale-while-revalidate': new StaleWhileRevalidate(options),
  'cache-only': new CacheOnly({ cacheName: 'example-installed', plugins }),
  pipeline: new Pipeline({ plugins }).get(
    race(sequence(fromNetwork(), toCache('example-answers')), sequence(fromCache(), wait(300))),
  ),
};
for (const [name, handler] of Object.entries(handlers)) {
  registerRoute(new ExpressRoute(`/api/${name}`, handler));
}

// Two files at a time, so that an install's progress can be watched.
precacheAndRoute(self.__WB_MANIFEST, { concurrency: 2, pinTabs: true });
useGroups(self.__SWITCHYARD_GROUPS);
useStaticRouting({ staticRoutes: [{ condition: { urlPattern: '/switch' }, source: 'network' }] });
answerMessages();

async function storeFirstCopy(): Promise<void> {
  const cache = await caches.open('example-installed');
  await cache.put('/api/cache-only', await fetch('/first-copy'));
}

self.addEventListener('install', (event) => event.waitUntil(storeFirstCopy()));
clientsClaim();
