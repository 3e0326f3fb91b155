import { assert, logger, type Plugin } from '@switchyard/core';
import { precacheName } from '@switchyard/core/internal';
import { getDefaultRouter } from '@switchyard/routing';
import { checkEntries } from './checkEntries';
import { createPrecache } from './createPrecache';
import { handlerFor, keyFor, matchKey, urlOf } from './lookUp';
import type { PrecacheEntry } from './Manifest';
import { withOptions, type PrecacheOptions } from './options';
import type { Precache } from './Precache';
import type { PrecacheController } from './PrecacheController';
import { PrecacheRoute, type PrecacheRouteOptions } from './PrecacheRoute';
import { PrecacheStrategy } from './PrecacheStrategy';

export const defaults: { precache?: Precache; strategy?: PrecacheStrategy } = {};

/** It has no strategy until it has plugins, so that a worker that only precaches carries none. */
export function getDefaultPrecache(): Precache {
  defaults.precache ??= createPrecache(precacheName());
  return defaults.precache;
}

export function getDefaultStrategy(): PrecacheStrategy {
  defaults.strategy ??= new PrecacheStrategy({}, getDefaultPrecache());
  return defaults.strategy;
}

/** Adds files to those that the worker stores when it installs. */
export function precache(
  entries: readonly (PrecacheEntry | string)[],
  options?: PrecacheOptions,
): void {
  const target = getDefaultPrecache();
  const settings = withOptions(target.settings, options);
  target.add(checkEntries(entries));
  target.settings = settings;
  target.listen();

  if (__DEV__) {
    for (const option of ['cacheName', 'plugins', 'fallbackToNetwork'].filter(
      (name) => name in (options ?? {}),
    ))
      logger.warn(
        `precache: "${option}" is ignored here, as in Workbox. It is an option of PrecacheController; see also setCacheNameDetails and addPlugins.`,
      );
  }
}

/** Adds the route for precached files to the default router. */
export function addRoute(options?: PrecacheRouteOptions): void {
  getDefaultRouter().registerRoute(new PrecacheRoute(getDefaultPrecache(), options));
}

/**
 * Stores these files when the worker installs, and answers requests for them from the cache. Pass
 * it the manifest that the build injects, and call it before you register other routes.
 */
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
    __DEV__ && 'addPlugins: pass an array of plugins, none of which is null or undefined.',
    { option: 'plugins' },
  );
  getDefaultStrategy().plugins.push(...plugins);
}

/**
 * The key under which this release stores the file at `url`, or `undefined` if the file is not
 * precached.
 */
export function getCacheKeyForURL(url: string): string | undefined {
  return keyFor(getDefaultPrecache(), url);
}

/**
 * Gives this release's precached response for a URL, or `undefined` if there is none. It runs no
 * plugin.
 */
export async function matchPrecache(request: string | Request): Promise<Response | undefined> {
  return matchKey(getDefaultPrecache(), getCacheKeyForURL(urlOf(request)));
}

/** A handler that answers every request with one precached file, such as an app shell. */
export function createHandlerBoundToURL(
  url: string,
): ReturnType<PrecacheController['createHandlerBoundToURL']> {
  return handlerFor(getDefaultPrecache(), url, getCacheKeyForURL(url));
}
