// What a worker written for Serwist imports from `serwist` and `@serwist/next/worker`.
export {
  cacheNames,
  copyResponse,
  registerQuotaErrorCallback,
  setCacheNameDetails,
  type HandlerDidErrorCallbackParam,
  type Plugin as SerwistPlugin,
  type RouteHandler,
  type RouteHandlerCallback,
  type RouteHandlerCallbackOptions,
  type RouteHandlerObject,
  type RouteMatchCallback,
  type RouteMatchCallbackOptions,
} from '@switchyard/core';
export {
  BackgroundSyncPlugin,
  BroadcastCacheUpdate,
  BroadcastUpdatePlugin,
  CacheableResponse,
  CacheableResponsePlugin,
  CacheExpiration,
  createPartialResponse,
  Queue as BackgroundSyncQueue,
  RangeRequestsPlugin,
  responsesAreSame,
  type QueueEntry as BackgroundSyncQueueEntry,
  type QueueOptions as BackgroundSyncQueueOptions,
} from '@switchyard/plugins';
export type { PrecacheEntry } from '@switchyard/precaching';
export {
  disableNavigationPreload,
  enableNavigationPreload,
  isNavigationPreloadSupported,
  NavigationRoute,
  RegExpRoute,
  Route,
  type HTTPMethod,
} from '@switchyard/routing';
export {
  CacheFirst,
  CacheOnly,
  NetworkFirst,
  NetworkOnly,
  StaleWhileRevalidate,
  Strategy,
  StrategyHandler,
  type StrategyOptions,
} from '@switchyard/strategies';
export { defaultCache, PAGES_CACHE_NAME } from './defaultCache';
export { disableDevLogs } from './disableDevLogs';
export { ExpirationPlugin, type ExpirationPluginOptions } from './ExpirationPlugin';
export type {
  PrecacheOptions,
  RuntimeCaching,
  SerwistGlobalConfig,
  SerwistOptions,
} from './options';
export {
  PrecacheFallbackPlugin,
  type PrecacheFallbackEntry,
  type PrecacheFallbackPluginOptions,
} from './fallbacks';
export { Serwist } from './Serwist';
