import { freeStorage } from '@switchyard/core';
import { isHTML, mayStore, rebuild, varyNames, withoutVary } from '@switchyard/core/internal';
import { isComplete, type EntryWrite, type Store } from '@switchyard/strategies/internal';
import { anyRevision } from './cacheKey';

/** The response as it can be stored, which is nearly always as it came. */
function storable(response: Response): Response {
  // Cache Storage refuses it otherwise.
  if (varyNames(response).includes('*')) return withoutVary(response);
  if (!response.redirected || !isHTML(response)) return response;
  // A navigation refuses a redirected response, whoever takes it from the cache.
  const headers = new Headers(response.headers);
  headers.set('content-location', response.url);
  return rebuild(response, headers);
}

function startWrite(
  request: Request,
  cacheName: string,
  dropUnused?: () => Promise<void>,
): EntryWrite {
  const open = async (): Promise<Cache> => {
    await mayStore();
    return caches.open(cacheName);
  };
  return {
    wants: ({ status }) => status < 400,
    admit: async (key, given) => (isComplete(given, request) ? key : undefined),
    // A download is received and checked before it is written.
    receive: async () => true,
    inTurn: (commit) => commit(),
    async current(key) {
      const cache = await open();
      const keys = await cache.keys(key, { ignoreSearch: true, ignoreVary: true });
      const last = keys.filter(({ url }) => anyRevision(url) === anyRevision(key.url)).at(-1);
      return last && cache.match(last);
    },
    async put(key, response) {
      // With no headers, it is the one entry for its URL.
      await (await open()).put(key.url, storable(response));
      return true;
    },
    async makeRoom() {
      await dropUnused?.();
      await freeStorage();
    },
  };
}

/** The precache, as the gate sees it: one entry for each key, which is every user's. */
export const precacheStore = (dropUnused?: () => Promise<void>): Store => ({
  async find({ event }, _, key, options) {
    const stored = await caches.match(key, { ...options, ignoreVary: true });
    const { redirect = 'follow' } = (event as FetchEvent | undefined)?.request ?? {};
    const isRefused = stored?.redirected && redirect !== 'follow';
    return stored && { response: isRefused ? rebuild(stored) : stored, storageKey: key };
  },
  startWrite: (_, request, cacheName) => startWrite(request, cacheName, dropUnused),
});
