// What the precache asks of static routing, without bringing it into a worker that has none.

declare const self: ServiceWorkerGlobalScope;

/** Set where the worker uses static routing, in a browser that has it. */
export const staticFiles: {
  /** Makes the rules find a file that has been stored again. */
  restored?(cacheName: string, url: string): Promise<unknown>;
  /** Puts back the copies of pages that have been lost. */
  restorePages?(): Promise<void>;
  /** The caches that this release's rules answer navigations from. */
  pageCaches?(): Promise<string[]>;
} = {};

const PREFIX = 'switchyard-pages-';

export const pageCacheName = (id: string): string => `${PREFIX}${id}-${self.registration.scope}`;

export const isPageCache = (name: string): boolean => name.startsWith(PREFIX);

/** Call on activation: navigations follow the active worker's rules alone. */
export async function deleteOldPageCaches(): Promise<void> {
  const inUse = (await staticFiles.pageCaches?.()) ?? [];
  for (const name of await caches.keys()) {
    const isOld = name === pageCacheName(name.split('-')[2] ?? '') && !inUse.includes(name);
    if (isOld) await caches.delete(name);
  }
}
