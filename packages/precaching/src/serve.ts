import { logger } from '@switchyard/core';
import {
  cutStored,
  discard,
  ignore,
  rebuild,
  settle,
  withoutFragment,
} from '@switchyard/core/internal';
import { noResponse, selectsAnother } from '@switchyard/strategies/internal';
import { newClientOf } from './earlier/ReleaseIndex';
import { keyOf, type ReleaseFile } from './Manifest';
import { tellPages } from './messages';
import type { Precache } from './Precache';
import { repair } from './restore/repair';
import { directAccess, type FileAccess } from './storage';

/** Which entry answers a request. */
export type PrecacheParams = {
  cacheKey?: string | undefined;
  integrity?: string | undefined;
  /** The page's own URL, where the request's lacks its trailing slash or has one too many. */
  pageURL?: string | undefined;
  /** @internal The entry, where it is one of this release's. */
  file?: ReleaseFile;
};

/** A request that the precache is to answer. */
export interface PrecacheCall {
  request: Request;
  event: ExtendableEvent;
  params?: unknown;
}

type WaitUntil = (work: Promise<unknown>) => unknown;

export const paramsOf = (file: ReleaseFile): PrecacheParams => ({
  cacheKey: keyOf(file),
  integrity: file.integrity,
  file,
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

/** A request does not wait longer for a suspect file to be fetched again. */
const RECHECK_MS = 2000;

/** Nor for the record that says whether a file is suspect. */
const RECORD_MS = 500;

/** Whether `file` was stored as a suspect and has now been fetched again. A page also has the others checked. */
async function recheckIfSuspect(
  { index, restorer }: Precache,
  file: ReleaseFile,
  { request, event }: PrecacheCall,
  waitUntil: WaitUntil,
): Promise<boolean> {
  if (!index.hasRecord) await settle(() => index.load(), RECORD_MS);
  const isSuspect = index.provisional[keyOf(file)] === 'suspect';
  if (isSuspect) await settle(() => restorer.recheck(file), RECHECK_MS);
  if ((event as FetchEvent)?.request?.mode === 'navigate')
    waitUntil(restorer.recheckAfterVisit(newClientOf(event), isSuspect ? [] : [request.url]));
  return isSuspect;
}

/** Answers from the network for a file that the cache lacks, and stores that answer if it is the file. */
async function serveMissing(
  precache: Precache,
  { request, event }: PrecacheCall,
  file: ReleaseFile,
  key: string,
  access: FileAccess,
  waitUntil: WaitUntil,
): Promise<Response> {
  const { url, destination } = request;
  const { clientId, request: asked } = (event ?? {}) as FetchEvent;
  const isNavigation = asked?.mode === 'navigate';
  if (!file.listedIn) {
    if (__DEV__) logger.warn('Not in the precache, so asking the network for', url);
    precache.restorer.noteMiss();
  }
  const isCode = /script|style|worker/.test(destination);
  // The HTTP cache may have another release's file under the same URL.
  const fresh = isCode && file.hash && file.revision && new Request(request, { cache: 'no-cache' });
  const response = await access
    .fetch(fresh || request)
    .catch((error) => noResponse(request, error));
  if (selectsAnother(request, response)) return response;
  const isGone = repair(precache, access, file, key, response.clone());
  if (isNavigation) {
    waitUntil(precache.index.noteNetworkPage(newClientOf(event), isGone));
    // A handler bound to a URL follows redirects, which the navigation that it answers would refuse.
    return response.redirected ? rebuild(response) : response;
  }
  const isAsker = (id: string): boolean => id === clientId;
  const report = (): Promise<void> =>
    tellPages(precache.cacheName, 'PRECACHE_UNRECOVERABLE', { url }, isAsker);
  waitUntil(isGone.then(async (gone) => gone && report()));
  // No page runs another release's code in place of its own.
  if (!isCode || !response.ok || !precache.manifest.verify || !(await isGone)) return response;
  discard(response);
  return Response.error();
}

/**
 * Answers with a precached file, or from the network if the cache lacks it. `onMiss` may throw to
 * keep the network from being asked.
 */
export async function serve(
  precache: Precache,
  call: PrecacheCall,
  access: FileAccess,
  waitUntil: WaitUntil,
  onMiss?: () => void,
): Promise<Response> {
  const { request, event, params } = call;
  const { url } = request;
  const {
    cacheKey = withoutFragment(url),
    integrity,
    pageURL,
    file,
  } = entryFor(precache, request, params);
  precache.lastEvent = event;
  if (precache.signIn && (event as FetchEvent)?.request?.mode === 'navigate') {
    const instead = await precache.signIn.answer(event as FetchEvent);
    if (instead) return instead;
  }
  const key = keyRequest(request, cacheKey);
  let stored = await access.match(key);
  if (stored && file?.hash && file.revision) {
    if (await recheckIfSuspect(precache, file, call, waitUntil)) stored = await access.match(key);
  }

  if (!stored) {
    onMiss?.();
    // An answer for another URL than the file's is the file only if a hash shows it.
    const isOwnURL = file && (file.hash || precache.manifest.find(url) === file);
    const lost = isOwnURL ? file : { ...file, url, revision: cacheKey, integrity };
    return serveMissing(precache, call, lost, cacheKey, access, waitUntil);
  }
  if (selectsAnother(request, stored)) {
    discard(stored);
    return access.fetch(request).catch((error) => noResponse(request, error));
  }
  if (pageURL) return serveOtherSlash(request, stored, pageURL, access);
  return request.headers.has('range') ? cutStored(request, stored) : stored;
}

/** Answers through the precache's strategy, if it has one. */
export function handle(precache: Precache, call: PrecacheCall): Promise<Response> {
  if (precache.host) return precache.host.handle(call);
  const access = directAccess(precache.cacheName, call);
  return serve(precache, call, access, (work) => call.event?.waitUntil(work));
}
