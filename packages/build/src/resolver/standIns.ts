import { join } from 'node:path';
import { packageFolder } from '../packageFolder';

/** Each Workbox package's stand-in in `src/workbox/`, and the files of it that this replaces. */
const packages: Record<string, [standIn: string, files: string]> = {
  'background-sync': ['plugins', 'BackgroundSyncPlugin Queue'],
  'broadcast-update': ['plugins', 'BroadcastCacheUpdate BroadcastUpdatePlugin responsesAreSame'],
  'cacheable-response': ['plugins', 'CacheableResponse CacheableResponsePlugin'],
  core: [
    'core',
    'cacheNames clientsClaim copyResponse registerQuotaErrorCallback setCacheNameDetails skipWaiting types',
  ],
  expiration: ['plugins', 'CacheExpiration ExpirationPlugin'],
  'navigation-preload': ['routing', 'disable enable isSupported'],
  precaching: [
    'precaching',
    'PrecacheController PrecacheFallbackPlugin PrecacheRoute PrecacheStrategy addPlugins addRoute cleanupOutdatedCaches createHandlerBoundToURL getCacheKeyForURL matchPrecache precache precacheAndRoute utils/getOrCreatePrecacheController',
  ],
  'range-requests': ['plugins', 'RangeRequestsPlugin createPartialResponse'],
  recipes: [
    'recipes',
    'googleFontsCache imageCache offlineFallback pageCache staticResourceCache warmStrategyCache',
  ],
  routing: [
    'routing',
    'NavigationRoute RegExpRoute Route Router registerRoute setCatchHandler setDefaultHandler utils/constants utils/getOrCreateDefaultRouter utils/normalizeHandler',
  ],
  strategies: [
    'strategies',
    'CacheFirst CacheOnly NetworkFirst NetworkOnly StaleWhileRevalidate Strategy StrategyHandler plugins/cacheOkAndOpaquePlugin',
  ],
  streams: ['streams', 'concatenate concatenateToResponse isSupported strategy'],
  window: ['window', 'Workbox messageSW build/workbox-window\\.[a-z5.]+'],
};

const privateFiles =
  'Deferred WorkboxError assert cacheMatchIgnoreParams cacheNames canConstructReadableStream canConstructResponseFromBodyStream dontWaitFor executeQuotaErrorCallbacks getFriendlyURL logger resultingClientExists timeout waitUntil';

const anyOf = (words: string): string => `(?:${words.replaceAll(' ', '|')})`;
const anyPackage = (): string => `workbox-${anyOf(Object.keys(packages).join(' '))}`;
const SERWIST = '(?:serwist|@serwist/next/worker)';
const EXTENSION = '(?:\\.m?js)?';

export interface StandIn {
  /** Matches whole import specifiers. */
  find: RegExp;
  path: string;
}

/**
 * The stand-ins are files of this package that pass on the worker packages' exports. So the bundler
 * finds those from here, once, and by its own export conditions.
 */
export function standIns(): StandIn[] {
  const standIn = (pattern: string, name: string): StandIn => ({
    find: new RegExp(`^${pattern}$`),
    path: join(packageFolder(), 'dist', 'workbox', `${name}.js`),
  });
  return [
    ...Object.entries(packages).map(([name, [file, files]]) =>
      standIn(`workbox-${name}(?:/${anyOf(`index ${files}`)}${EXTENSION})?`, file),
    ),
    standIn(`workbox-core/_private(?:/${anyOf(privateFiles)})?${EXTENSION}`, 'private'),
    standIn(`${anyPackage()}/_(?:version|types)${EXTENSION}`, 'nothing'),
    standIn(SERWIST, 'recipes'),
  ];
}

/** Captures each import of a package that has a stand-in, whichever file of it is asked for. */
export const workboxImport = (): RegExp => new RegExp(`^(${anyPackage()}(?:/.*)?|${SERWIST})$`);

export const noCounterpart = (specifier: string): Error =>
  new Error(
    `"${specifier}" is an internal module of Workbox, and Switchyard has no counterpart for it. Import from "${specifier.split('/')[0]}" itself, or copy what you need into your project.`,
  );

/** The file that stands in for an import that `workboxImport` matches. */
export function standInFor(specifier: string, known: readonly StandIn[]): string {
  const found = known.find(({ find }) => find.test(specifier));
  if (!found) throw noCounterpart(specifier);
  return found.path;
}
