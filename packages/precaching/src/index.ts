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
export type { GroupsManifest } from './groups/FileLists';
export { useGroups } from './groups/useGroups';
export type { PrecacheFailureReason } from './install/failure';
export type { InstallResult } from './install/installFiles';
export type { PrecacheMessage } from './messages';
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
export { stepAsideForSignIn } from './signIn';
export type { urlManipulation } from './urlVariations';
