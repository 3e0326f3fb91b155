import { logger } from '@switchyard/core';
import {
  cutStored,
  discard,
  ignore,
  isHTML,
  rebuild,
  withoutFragment,
} from '@switchyard/core/internal';
import {
  noResponse,
  read,
  selectsAnother,
  send,
  type Call,
  type Exchange,
  type Fetched,
} from '@switchyard/strategies/internal';
import { keyOf, type ReleaseFile } from './Manifest';
import type { Precache } from './Precache';
import { precacheStore } from './precacheStore';
import { repair } from './restore/repair';

/** Which entry answers a request. */
export type PrecacheParams = {
  cacheKey?: string | undefined;
  integrity?: string | undefined;
  /** The page's own URL, where the request's lacks its trailing slash or has one too many. */
  pageURL?: string | undefined;
};

/** What differs with and without a strategy. */
export interface Serving {
  send(request: Request): Promise<Fetched>;
  waitUntil(work: Promise<void>): unknown;
  /** Throws if the network is not to be asked for a file that the cache has lost. */
  beforeFallback?(): void;
}

export const paramsOf = (file: ReleaseFile): PrecacheParams => ({
  cacheKey: keyOf(file),
  integrity: file.integrity,
});

/** The entry that a route has chosen, or else this release's for the request's URL. */
export function entryFor(
  { manifest }: Precache,
  { url }: Request,
  params: unknown,
): PrecacheParams {
  const given = (params ?? {}) as PrecacheParams;
  const file = !given.cacheKey && manifest.find(url);
  return file ? paramsOf(file) : given;
}

/** The request, under the key of its entry. Hooks read `Range` from the key. */
export const keyRequest = (request: Request, cacheKey: string | undefined): Request =>
  cacheKey && cacheKey !== withoutFragment(request.url)
    ? new Request(cacheKey, { headers: request.headers, integrity: request.integrity })
    : request;

/** Answers a request whose trailing slash differs from the page's. */
async function serveRespelled(
  request: Request,
  page: Response,
  pageURL: string,
  serving: Serving,
): Promise<Response> {
  if (request.mode === 'navigate') {
    const isHostsChoice =
      page.headers.get('content-location') === request.url.replace(/[?#].*/, '');
    // As a server does, since the page's relative links start from its own URL.
    return isHostsChoice ? page : Response.redirect(pageURL);
  }
  // The server may have something else there.
  const answer = (await serving.send(request).catch(ignore))?.response;
  if (answer && answer.status !== 404 && !isHTML(answer)) return answer;
  discard(answer);
  return page;
}

/** Answers with a precached file, or from the network if the cache has lost it. */
export async function serve(
  precache: Precache,
  exchange: Exchange,
  params: unknown,
  serving: Serving,
): Promise<Response> {
  const { request, event } = exchange;
  const { url } = request;
  const {
    cacheKey = withoutFragment(url),
    integrity,
    pageURL,
  } = entryFor(precache, request, params);
  precache.lastEvent = event;
  const copy = await read(exchange, keyRequest(request, cacheKey));
  if (copy && !selectsAnother(request, copy)) {
    return pageURL ? serveRespelled(request, copy, pageURL, serving) : cutStored(request, copy);
  }
  discard(copy);

  if (!copy) serving.beforeFallback?.();
  if (__DEV__ && !copy) logger.warn('Not in the precache, so asking the network for', url);
  const { response } = await serving.send(request).catch((error) => noResponse(request, error));
  if (!copy) precache.restorer.checkIn();
  if (!copy && response.status === 200 && !selectsAnother(request, response)) {
    const listed = precache.manifest.find(url);
    // Any other answer is for another URL than the file's, and only a hash can show that it is the same.
    const file =
      listed && keyOf(listed) === cacheKey ? listed : { url, revision: cacheKey, integrity };
    serving.waitUntil(repair(exchange, file, cacheKey, response.clone()));
  }
  // A handler bound to a URL follows redirects, which the navigation that it answers would refuse.
  const isNavigation = (event as FetchEvent | undefined)?.request?.mode === 'navigate';
  return isNavigation && response.redirected ? rebuild(response) : response;
}

/** Answers through the precache's strategy, if it has one. */
export function handle(precache: Precache, call: Call): Promise<Response> {
  if (precache.host) return precache.host.handle(call);
  const { request, event, params } = call;
  const store = precacheStore(precache.neighbours.freeStorage);
  const exchange = { request, event, options: precache, store };
  return serve(precache, exchange, params, {
    send: (missing) => send(exchange, missing),
    waitUntil: (work) => event?.waitUntil(work),
  });
}
