import { logger } from '../logger';

declare const self: ServiceWorkerGlobalScope;

export interface CacheNameDetails {
  prefix?: string | undefined;
  suffix?: string | undefined;
  precache?: string | undefined;
  runtime?: string | undefined;
  googleAnalytics?: string | undefined;
}

// The defaults are Workbox's, so that the caches a site already has keep answering after it moves over.
const nameDetails: CacheNameDetails = { prefix: 'workbox' };

const nameSuffix = (): string => nameDetails.suffix ?? self.registration?.scope ?? '';

const fullName = (name: string): string =>
  [nameDetails.prefix, name, nameSuffix()].filter(Boolean).join('-');

/** `cacheNames.precache` without the other names' bytes. */
export const precacheName = (): string => fullName(nameDetails.precache ?? 'precache-v2');

type Part = keyof CacheNameDetails;

/**
 * The name of the cache that a strategy uses if it is given none. It is the same as
 * `cacheNames.runtime`, but adds less to a bundle.
 */
export const runtimeCacheName = (): string => fullName(nameDetails.runtime ?? 'runtime');

/**
 * The default cache names, and the prefix and suffix that they are made of. Change them with
 * `setCacheNameDetails`.
 */
export const cacheNames: Readonly<Record<Part, string>> = {
  get prefix() {
    return nameDetails.prefix ?? '';
  },
  get suffix() {
    return nameSuffix();
  },
  get precache() {
    return precacheName();
  },
  get runtime() {
    return runtimeCacheName();
  },
  get googleAnalytics() {
    return fullName(nameDetails.googleAnalytics ?? 'googleAnalytics');
  },
};

/** Changes the default names, `<prefix>-<name>-<suffix>`. Call it before creating strategies. */
export function setCacheNameDetails(changes: CacheNameDetails): void {
  for (const part of ['prefix', 'suffix', 'precache', 'runtime', 'googleAnalytics'] as const) {
    const value: unknown = changes[part];
    // Workbox passes over any other value, so a site's caches have the names that this gives.
    if (typeof value === 'string') nameDetails[part] = value;
    else if (__DEV__ && value !== undefined)
      logger.warn(`setCacheNameDetails: "${part}" is ignored. Pass a string, not`, value);
  }
}
