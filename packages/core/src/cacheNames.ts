import { logger } from './logger';

declare const self: ServiceWorkerGlobalScope;

export interface CacheNameDetails {
  prefix?: string | undefined;
  suffix?: string | undefined;
  precache?: string | undefined;
  runtime?: string | undefined;
  googleAnalytics?: string | undefined;
}

type Part = keyof CacheNameDetails;

// The defaults are Workbox's, so that the caches a site already has keep answering after it moves over.
const details: CacheNameDetails = { prefix: 'workbox' };

const suffix = (): string => details.suffix ?? self.registration?.scope ?? '';
const fullName = (name: string): string =>
  [details.prefix, name, suffix()].filter(Boolean).join('-');

/** The cache of a strategy that names none; `cacheNames.runtime` without the other names' bytes. */
export const runtimeCacheName = (): string => fullName(details.runtime ?? 'runtime');

export const cacheNames: Readonly<Record<Part, string>> = {
  get prefix() {
    return details.prefix ?? '';
  },
  get suffix() {
    return suffix();
  },
  get precache() {
    return fullName(details.precache ?? 'precache-v2');
  },
  get runtime() {
    return runtimeCacheName();
  },
  get googleAnalytics() {
    return fullName(details.googleAnalytics ?? 'googleAnalytics');
  },
};

/** Changes the default names, `<prefix>-<name>-<suffix>`. Call it before creating strategies. */
export function setCacheNameDetails(changes: CacheNameDetails): void {
  for (const part of ['prefix', 'suffix', 'precache', 'runtime', 'googleAnalytics'] as const) {
    const value: unknown = changes[part];
    // Workbox passes over any other value, so a site's caches have the names that this gives.
    if (typeof value === 'string') details[part] = value;
    else if (__DEV__ && value !== undefined)
      logger.warn(`setCacheNameDetails: "${part}" is ignored. Pass a string, not`, value);
  }
}
