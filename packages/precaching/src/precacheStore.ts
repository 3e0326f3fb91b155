import { freeStorage } from '@switchyard/core';
import { isHTML, mayStore, rebuild, varyNames, withoutVary } from '@switchyard/core/internal';
import { isComplete, type Admitted, type Store } from '@switchyard/strategies/internal';
import { anyRevision } from './cacheKey';

/** The response as it can be stored, which is nearly always as it came. */
function storable(response: Response): Response {
  // Cache Storage refuses it otherwise.
  if (varyNames(response).includes('*')) return withoutVary(response);
  // A navigation refuses a redirected response, whoever takes it from the cache.
  return response.redirected && isHTML(response) ? rebuild(response) : response;
}

function admitted(key: Request, cacheName: string, dropUnused?: () => Promise<void>): Admitted {
  const open = async (): Promise<Cache> => {
    await mayStore();
    return caches.open(cacheName);
  };
  return {
    storageKey: key,
    // A download is received and checked before it is written.
    receive: async () => true,
    inTurn: (commit) => commit(),
    async current() {
      const cache = await open();
      const keys = await cache.keys(key, { ignoreSearch: true, ignoreVary: true });
      const last = keys.filter(({ url }) => anyRevision(url) === anyRevision(key.url)).at(-1);
      return last && cache.match(last);
    },
    async put(response) {
      const cache = await open();
      // Its key has no headers, so that it is the one entry for its URL.
      await cache.put(key.url, storable(response));
      return true;
    },
    async makeRoom() {
      await dropUnused?.();
      await freeStorage();
    },
  };
}

/**
 * The precache, as the gate sees it: one entry for each key, which is every user's. `asked` is the
 * request that the browser will check the answer against.
 */
export const precacheStore = (asked?: Request, dropUnused?: () => Promise<void>): Store => ({
  async find(_, key, options) {
    const stored = await caches.match(key, { ...options, ignoreVary: true });
    const isRefused = stored?.redirected && asked && asked.redirect !== 'follow';
    return stored && { response: isRefused ? rebuild(stored) : stored, storageKey: key };
  },
  startWrite: (request, cacheName) => ({
    wants: ({ status }) => status < 400,
    admit: async (key, given, chosen) =>
      chosen && isComplete(given, request) ? admitted(key, cacheName, dropUnused) : undefined,
  }),
});
