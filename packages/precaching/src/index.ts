export { cleanupOutdatedCaches, type CleanupOutdatedCachesOptions } from './cleanupOutdatedCaches';
export {
  addPlugins,
  addRoute,
  createHandlerBoundToURL,
  getCacheKeyForURL,
  matchPrecache,
  precache,
  precacheAndRoute,
} from './defaultPrecache';
export type { PrecacheFailureReason } from './install/failure';
export type { InstallResult } from './install/installRelease';
export type { PrecacheMessage } from './install/Reporter';
export type { PrecacheEntry } from './Manifest';
export type { PrecacheOptions } from './options';
export {
  PrecacheController,
  type CleanupResult,
  type PrecacheControllerOptions,
} from './PrecacheController';
export {
  PrecacheFallbackPlugin,
  type PrecacheFallbackPluginOptions,
} from './PrecacheFallbackPlugin';
export { PrecacheRoute, type PrecacheRouteOptions } from './PrecacheRoute';
export { PrecacheStrategy, type PrecacheStrategyOptions } from './PrecacheStrategy';
export type { urlManipulation } from './urlVariations';
