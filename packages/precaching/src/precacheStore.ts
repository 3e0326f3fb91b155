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

async function open(cacheName: string): Promise<Cache> {
  await mayStore();
  return caches.open(cacheName);
}

const startWrite = (
  request: Request,
  cacheName: string,
  makeRoom?: () => Promise<void>,
): EntryWrite => ({
  wants: ({ status }) => status < 400,
  admit: async (key, given) => (isComplete(given, request) ? key : undefined),
  // A download is received and checked before it is written.
  receive: async () => true,
  inTurn: (commit) => commit(),
  async put(key, response) {
    // With no headers, it is the one entry for its URL.
    await (await open(cacheName)).put(key.url, storable(response));
    return true;
  },
  makeRoom: async () => makeRoom?.(),
});

/** The precache, as the gate sees it: one entry for each key, which is every user's. */
export const precacheStore = (makeRoom?: () => Promise<void>): Store => ({
  async find({ event }, _, key, options) {
    const stored = await caches.match(key, { ...options, ignoreVary: true });
    const { redirect = 'follow' } = (event as FetchEvent | undefined)?.request ?? {};
    const isRefused = stored?.redirected && redirect !== 'follow';
    return stored && { response: isRefused ? rebuild(stored) : stored, storageKey: key };
  },
  startWrite: (_, request, cacheName) => startWrite(request, cacheName, makeRoom),
});

/** The same for a precache with plugins, which are shown the revision that a write follows. */
export const storeForPlugins = (makeRoom?: () => Promise<void>): Store => ({
  ...precacheStore(),
  startWrite: (_, request, cacheName) => ({
    ...startWrite(request, cacheName, makeRoom),
    async current(key) {
      const cache = await open(cacheName);
      const keys = await cache.keys(key, { ignoreSearch: true, ignoreVary: true });
      const last = keys.filter(({ url }) => anyRevision(url) === anyRevision(key.url)).at(-1);
      return last && cache.match(last);
    },
  }),
});
