export { assert } from './assert';
export { claimCache, claimedCaches, type CacheRole } from './cacheClaims';
export {
  cacheNames,
  runtimeCacheName,
  setCacheNameDetails,
  type CacheNameDetails,
} from './cacheNames';
export {
  cacheEpoch,
  clearRuntimeCaches,
  type ClearRuntimeCachesOptions,
} from './clearRuntimeCaches';
export { copyResponse } from './copyResponse';
export type {
  Handler,
  HandlerCallbackOptions,
  HandlerDescription,
  ManualHandlerCallback,
  ManualHandlerCallbackOptions,
  RouteHandler,
  RouteHandlerCallback,
  RouteHandlerCallbackOptions,
  RouteHandlerObject,
  RouteMatchCallback,
  RouteMatchCallbackOptions,
  RouteParams,
} from './handler';
export { clientsClaim, skipWaiting } from './lifecycle';
export { logger, type Logger, type LogLevel, type LogWriter } from './logger';
export type { Plugin, PluginCallbackParam, PluginState } from './plugin';
export { mutationCount, noteMutation } from './mutations';
export { precacheKeyFor, registerPrecacheKeys } from './precacheKeys';
export { preloadOf } from './preloadOf';
export { freeStorage, registerQuotaErrorCallback } from './quota';
export { SwitchyardError } from './SwitchyardError';
export type * from './workboxTypes';
