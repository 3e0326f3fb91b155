// Workbox's namespaces for what Switchyard keeps in `plugins` and `routing`.
import {
  BackgroundSyncPlugin,
  BroadcastCacheUpdate,
  BroadcastUpdatePlugin,
  CacheableResponse,
  CacheableResponsePlugin,
  CacheExpiration,
  createPartialResponse,
  ExpirationPlugin,
  Queue,
  RangeRequestsPlugin,
  responsesAreSame,
} from '@switchyard/plugins';
import { disable, enable, isSupported } from '@switchyard/routing';

export const backgroundSync = { BackgroundSyncPlugin, Queue } as const;
export const broadcastUpdate = {
  BroadcastCacheUpdate,
  BroadcastUpdatePlugin,
  responsesAreSame,
} as const;
export const cacheableResponse = { CacheableResponse, CacheableResponsePlugin } as const;
export const expiration = { CacheExpiration, ExpirationPlugin } as const;
export const navigationPreload = { disable, enable, isSupported } as const;
export const rangeRequests = { createPartialResponse, RangeRequestsPlugin } as const;
