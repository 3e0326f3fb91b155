// The caches that hold copies of pages for static rules. A worker without static routing may have to
// delete those of an earlier release.

declare const self: ServiceWorkerGlobalScope;

/** What a precache does for the static rules that answer from it. */
export interface RuleUpkeep {
  /** Makes the rules find a file that has been stored again under `key`, and the copies of it follow. */
  fileStored(url: string, key: string): Promise<unknown>;
  /** Puts back the copies of pages that have been lost. */
  restorePages(): Promise<unknown>;
  /** The name of the cache that has this release's copies. */
  pageCache(): Promise<string>;
}

const PREFIX = 'switchyard-pages-';

export const pageCacheName = (id: string): string => `${PREFIX}${id}-${self.registration.scope}`;

export const isPageCache = (name: string): boolean => name.startsWith(PREFIX);

/** Call on activation: navigations follow the active worker's rules alone. */
export async function deletePageCaches(inUse: readonly string[]): Promise<void> {
  for (const name of await caches.keys()) {
    const isOld = name === pageCacheName(name.split('-')[2] ?? '') && !inUse.includes(name);
    if (isOld) await caches.delete(name);
  }
}
