import type { RouteHandler, RouteMatchCallback } from '@switchyard/core';
import type {
  PrecacheControllerOptions,
  PrecacheEntry,
  PrecacheRouteOptions,
} from '@switchyard/precaching';
import type { MethodName, StaticRoute } from '@switchyard/routing';
import type { PrecacheFallbackEntry } from './fallbacks';

export interface RuntimeCaching {
  /** A string is one exact URL. */
  matcher: RegExp | string | RouteMatchCallback;
  handler: RouteHandler;
  method?: MethodName | undefined;
}

export interface PrecacheOptions extends PrecacheControllerOptions, PrecacheRouteOptions {
  cleanupOutdatedCaches?: boolean | undefined;
  /** A precached page that answers every other navigation. */
  navigateFallback?: string | undefined;
  navigateFallbackAllowlist?: readonly RegExp[] | undefined;
  navigateFallbackDenylist?: readonly RegExp[] | undefined;
  fetchOptions?: RequestInit | undefined;
  /** Has no effect: a file is always read by its own key, whatever its `Vary`. */
  matchOptions?: CacheQueryOptions | undefined;
}

export interface SerwistOptions {
  precacheEntries?: readonly (PrecacheEntry | string)[] | undefined;
  precacheOptions?: PrecacheOptions | undefined;
  /** Routes, in order, after the precache's. */
  runtimeCaching?: readonly RuntimeCaching[] | undefined;
  /** Precached files that answer when a strategy in `runtimeCaching` fails. */
  fallbacks?: { entries: readonly PrecacheFallbackEntry[] } | undefined;
  /** Without it, an update waits for its tabs to close or for `{type: 'SKIP_WAITING'}`. */
  skipWaiting?: boolean | undefined;
  clientsClaim?: boolean | undefined;
  navigationPreload?: boolean | undefined;
  importScripts?: readonly string[] | undefined;
  /** The prefix of default cache names from here on. As in Serwist, the precache keeps its name. */
  cacheId?: string | undefined;
  disableDevLogs?: boolean | undefined;
  /** Rules that come before every route, in all browsers. */
  staticRoutes?: readonly StaticRoute[] | undefined;
  /** Serwist's name for such rules. They follow `staticRoutes`. */
  requestRules?: StaticRoute | readonly StaticRoute[] | undefined;
  /** Also derives static rules from the precache and the routes. */
  staticRouting?: boolean | undefined;
  /** Has no effect: the Google Analytics that it queued hits for has closed. */
  offlineAnalyticsConfig?: object | boolean | undefined;
}

export interface SerwistGlobalConfig {
  __WB_DISABLE_DEV_LOGS: boolean;
}
