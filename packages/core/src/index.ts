export { assert, SwitchyardError } from './errors';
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
export { copyResponse } from './http/copyResponse';
export { mutationCount, noteMutation } from './http/mutations';
export { preloadOf } from './http/preload';
export {
  cacheNames,
  runtimeCacheName,
  setCacheNameDetails,
  type CacheNameDetails,
} from './storage/cacheNames';
export {
  cacheEpoch,
  claimCache,
  claimedCaches,
  precacheKeyFor,
  registerPrecacheKeys,
  type CacheRole,
} from './storage/cacheRegistry';
export { clearRuntimeCaches, type ClearRuntimeCachesOptions } from './storage/erase';
export { freeStorage, registerQuotaErrorCallback } from './storage/quota';
export { useAccounts } from './users/useAccounts';
export type * from './workboxTypes';
