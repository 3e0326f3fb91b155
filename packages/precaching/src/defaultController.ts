import { assert, type Plugin } from '@switchyard/core';
import { getDefaultRouter } from '@switchyard/routing';
import type { PrecacheEntry } from './manifest';
import type { PrecacheOptions } from './options';
import { PrecacheController } from './PrecacheController';
import { PrecacheRoute, type PrecacheRouteOptions } from './PrecacheRoute';

let controller: PrecacheController | undefined;

export const getDefaultController = (): PrecacheController =>
  (controller ??= new PrecacheController());

/** Adds files to those that the worker stores when it installs. */
export function precache(
  entries: readonly (PrecacheEntry | string)[],
  options?: PrecacheOptions,
): void {
  getDefaultController().precache(entries, options);
}

/** Adds the route for precached files to the default router. */
export function addRoute(options?: PrecacheRouteOptions): void {
  getDefaultRouter().registerRoute(new PrecacheRoute(getDefaultController(), options));
}

export function precacheAndRoute(
  entries: readonly (PrecacheEntry | string)[],
  options?: PrecacheOptions & PrecacheRouteOptions,
): void {
  precache(entries, options);
  addRoute(options);
}

/** Adds plugins that run when files are installed and when they are served. */
export function addPlugins(plugins: readonly Plugin[]): void {
  assert(
    Array.isArray(plugins) && plugins.every(Boolean),
    'invalid-option',
    __DEV__ && 'addPlugins: pass an array without gaps.',
    { option: 'plugins' },
  );
  getDefaultController().strategy.plugins.push(...plugins);
}

export function getCacheKeyForURL(url: string): string | undefined {
  return getDefaultController().getCacheKeyForURL(url);
}

/** This release's stored file for exactly this URL. */
export function matchPrecache(request: string | Request): Promise<Response | undefined> {
  return getDefaultController().matchPrecache(request);
}

/** A handler that answers every request with one precached file, such as an app shell. */
export function createHandlerBoundToURL(
  url: string,
): ReturnType<PrecacheController['createHandlerBoundToURL']> {
  return getDefaultController().createHandlerBoundToURL(url);
}
