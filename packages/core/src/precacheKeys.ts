type KeyFinder = (url: string) => string | undefined;

const finders: [cacheName: string, find: KeyFinder][] = [];

/** Says under which keys this release keeps its files. A precache also holds other releases' revisions. */
export function registerPrecacheKeys(cacheName: string, find: KeyFinder): void {
  finders.push([cacheName, find]);
}

/** This release's key for `url` in a precache, for packages that do not import precaching. */
export function precacheKeyFor(cacheName: string, url: string): string | undefined {
  return finders.map(([name, find]) => (name === cacheName ? find(url) : undefined)).find(Boolean);
}
