import {
  fullName,
  nameDetails,
  nameSuffix,
  precacheName,
  type CacheNameDetails,
} from './internal/defaultNames';
import { logger } from './logger';

export type { CacheNameDetails };

type Part = keyof CacheNameDetails;

/** The cache of a strategy that names none; `cacheNames.runtime` without the other names' bytes. */
export const runtimeCacheName = (): string => fullName(nameDetails.runtime ?? 'runtime');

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
