declare const self: ServiceWorkerGlobalScope;

export interface CacheNameDetails {
  prefix?: string | undefined;
  suffix?: string | undefined;
  precache?: string | undefined;
  runtime?: string | undefined;
  googleAnalytics?: string | undefined;
}

// The defaults are Workbox's, so that the caches a site already has keep answering after it moves over.
export const nameDetails: CacheNameDetails = { prefix: 'workbox' };

export const nameSuffix = (): string => nameDetails.suffix ?? self.registration?.scope ?? '';

export const fullName = (name: string): string =>
  [nameDetails.prefix, name, nameSuffix()].filter(Boolean).join('-');

/** `cacheNames.precache` without the other names' bytes. */
export const precacheName = (): string => fullName(nameDetails.precache ?? 'precache-v2');
