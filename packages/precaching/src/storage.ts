// The precache's way to Cache Storage. It has one entry for each key, which all users share.
import { logger } from '@switchyard/core';
import {
  fetchOnce,
  ignore,
  isHTML,
  mayStore,
  rebuild,
  settle,
  varyNames,
  withoutVary,
} from '@switchyard/core/internal';
import { isAcceptable, needsOwnURL } from '@switchyard/strategies/internal';

declare const self: ServiceWorkerGlobalScope;

/** How one request reads, fetches and stores files. A `PrecacheStrategy` has one that runs its plugins. */
export interface FileAccess {
  /** Never rejects: storage trouble is a miss. */
  match(key: Request): Promise<Response | undefined>;
  fetch(request: Request): Promise<Response>;
  /** Uses up `response`. Gives false if it is refused, and rejects if the cache cannot be written. */
  put(key: string, response: Response): Promise<boolean>;
  /** Set if a plugin may keep a file under another key than the manifest's. */
  hasPlugins?: boolean;
}

/** The request that a stored file is to answer, and the event that it came with. */
export interface Asker {
  request: Request;
  event?: ExtendableEvent | undefined;
}

/** The stored file, in a form that the browser accepts as the answer to `request`. */
export async function matchFile(
  key: Request,
  options: MultiCacheQueryOptions,
  { request, event }: Asker,
): Promise<Response | undefined> {
  let file = await caches.match(key, { ...options, ignoreVary: true });
  const { redirect = 'follow' } = (event as FetchEvent | undefined)?.request ?? {};
  if (file?.redirected && redirect !== 'follow') file = rebuild(file);
  if (!file || !(await isAcceptable(file, request, key.integrity))) return undefined;
  return needsOwnURL(request, file) ? rebuild(file) : file;
}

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

export async function putFile(cacheName: string, key: string, response: Response): Promise<void> {
  await mayStore();
  // With no headers on its key, it is the one entry for its URL.
  await (await caches.open(cacheName)).put(key, storable(response));
}

/** The access of a precache that has no plugins. */
export const directAccess = (cacheName: string, asker: Asker): FileAccess => ({
  match: (key) =>
    matchFile(key, { cacheName }, asker).catch((error: unknown) => {
      if (__DEV__) logger.warn('Could not read the cache for', key.url, error);
      return undefined;
    }),
  fetch: (request) =>
    request === (asker.event as FetchEvent | undefined)?.request
      ? fetchOnce(asker.event as FetchEvent)
      : fetch(request),
  async put(key, response) {
    if (response.status >= 400) return false;
    await putFile(cacheName, key, response);
    return true;
  },
});

export async function storedKeys(cacheName: string): Promise<string[]> {
  if (!(await caches.has(cacheName))) return [];
  return (await (await caches.open(cacheName)).keys()).map(({ url }) => url);
}

export async function deleteKeys(cacheName: string, keys: readonly string[]): Promise<void> {
  if (keys.length === 0) return;
  const cache = await caches.open(cacheName);
  await Promise.all(keys.map((key) => cache.delete(key, { ignoreVary: true })));
}

/** Default names end with the scope. Any other may be in use by another scope's worker too. */
export const isScoped = (cacheName: string): boolean =>
  cacheName.endsWith(`-${self.registration.scope}`);

/** A request waits no longer for an activation. */
const ACTIVATION_MS = 10_000;

/**
 * Chromium gives a worker the requests of open pages while it is still activating, which is before
 * it has recorded the release that those pages run.
 */
export const isActivating = (): boolean =>
  !!self.serviceWorker && ['installed', 'activating'].includes(self.serviceWorker.state);

export async function untilActivated(): Promise<void> {
  while (self.serviceWorker && isActivating()) {
    const changed = new Promise((done) => self.serviceWorker.addEventListener('statechange', done));
    if (!(await settle(() => changed, ACTIVATION_MS))) return;
  }
}

/** Asked by a worker that is activating: whether a later release has files in the caches. */
export const hasSuccessor = (): boolean =>
  !!(self.registration.installing ?? self.registration.waiting);

/**
 * Installs share this lock and a clean-up needs it alone, so no file goes after an install has
 * counted on it. A clean-up does not wait for it, since activation holds up every request.
 */
export async function withLock<Value>(
  cacheName: string,
  options: { mode: 'shared' } | { ifAvailable: true },
  work: (isFree: boolean) => Promise<Value>,
): Promise<Value> {
  let result: Promise<Value> | undefined;
  try {
    await navigator.locks.request(`switchyard-precache:${cacheName}`, options, (lock) => {
      result = work(!!lock);
      return result.catch(ignore);
    });
  } catch {
    // Without Web Locks, `hasSuccessor` is the only guard.
  }
  return result ?? work(true);
}
