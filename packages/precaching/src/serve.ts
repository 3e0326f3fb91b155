import { logger } from '@switchyard/core';
import { cutStored, discard, ignore, rebuild, withoutFragment } from '@switchyard/core/internal';
import { noResponse, selectsAnother } from '@switchyard/strategies/internal';
import { keyOf, type ReleaseFile } from './Manifest';
import type { Precache } from './Precache';
import { repair } from './restore/repair';
import { directAccess, type FileAccess } from './storage';

/** Which entry answers a request. */
export type PrecacheParams = {
  cacheKey?: string | undefined;
  integrity?: string | undefined;
  /** The page's own URL, where the request's lacks its trailing slash or has one too many. */
  pageURL?: string | undefined;
};

/** A request that the precache is to answer. */
export interface PrecacheCall {
  request: Request;
  event: ExtendableEvent;
  params?: unknown;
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
async function serveOtherSlash(
  request: Request,
  page: Response,
  pageURL: string,
  access: FileAccess,
): Promise<Response> {
  // At install, the host itself redirected the page to this URL.
  if (page.headers.get('content-location') === request.url.replace(/[?#].*/, '')) return page;
  // The server may have something else there.
  const answer = await access.fetch(request).catch(ignore);
  if (answer && answer.status !== 404 && answer.status < 500) return answer;
  discard(answer);
  // A server would redirect too, since the page's relative links start from its own URL.
  return request.mode === 'navigate' ? Response.redirect(pageURL) : page;
}

/**
 * Answers with a precached file, or from the network if the cache has lost it. `onMiss` may throw to
 * keep the network from being asked.
 */
export async function serve(
  precache: Precache,
  { request, event, params }: PrecacheCall,
  access: FileAccess,
  waitUntil: (work: Promise<void>) => unknown,
  onMiss?: () => void,
): Promise<Response> {
  const { url } = request;
  const {
    cacheKey = withoutFragment(url),
    integrity,
    pageURL,
  } = entryFor(precache, request, params);
  precache.lastEvent = event;
  const stored = await access.match(keyRequest(request, cacheKey));
  if (stored && !selectsAnother(request, stored)) {
    if (pageURL) return serveOtherSlash(request, stored, pageURL, access);
    return request.headers.has('range') ? cutStored(request, stored) : stored;
  }
  discard(stored);

  if (!stored) onMiss?.();
  if (__DEV__ && !stored) logger.warn('Not in the precache, so asking the network for', url);
  const response = await access.fetch(request).catch((error) => noResponse(request, error));
  if (!stored) precache.restorer.checkIn();
  if (!stored && response.status === 200 && !selectsAnother(request, response)) {
    const listed = precache.manifest.find(url);
    // Any other answer is for another URL than the file's, and only a hash can show that it is the same.
    const file =
      listed && keyOf(listed) === cacheKey ? listed : { url, revision: cacheKey, integrity };
    waitUntil(repair(precache, access, file, cacheKey, response.clone()));
  }
  // A handler bound to a URL follows redirects, which the navigation that it answers would refuse.
  const isNavigation = (event as FetchEvent | undefined)?.request?.mode === 'navigate';
  return isNavigation && response.redirected ? rebuild(response) : response;
}

/** Answers through the precache's strategy, if it has one. */
export function handle(precache: Precache, call: PrecacheCall): Promise<Response> {
  if (precache.host) return precache.host.handle(call);
  const access = directAccess(precache.cacheName, call, precache.parts.freeStorage);
  return serve(precache, call, access, (work) => call.event?.waitUntil(work));
}
