import { assert, logger } from '@switchyard/core';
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
  type Exchange,
  type Fetched,
} from '@switchyard/strategies/internal';
import type { ReleaseFile } from './Manifest';
import { repair } from './restore/repair';

/** Which entry answers a request. */
export type PrecacheParams = {
  cacheKey?: string | undefined;
  integrity?: string | undefined;
  /** The page's own URL, where the request's lacks its trailing slash or has one too many. */
  pageURL?: string | undefined;
};

export interface Serving extends PrecacheParams {
  cacheKey: string;
  /** What the network's answer must be, to be stored in the entry's place. */
  file: ReleaseFile;
  fallbackToNetwork: boolean;
  send(request: Request): Promise<Fetched>;
  /** Told of a miss, and given the work that follows from it. */
  onMiss(repairing?: Promise<void>): void;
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
  { send }: Serving,
): Promise<Response> {
  if (request.mode === 'navigate') {
    const isHostsChoice =
      page.headers.get('content-location') === request.url.replace(/[?#].*/, '');
    // As a server does, since the page's relative links start from its own URL.
    return isHostsChoice ? page : Response.redirect(pageURL);
  }
  // The server may have something else there.
  const answer = (await send(request).catch(ignore))?.response;
  if (answer && answer.status !== 404 && !isHTML(answer)) return answer;
  discard(answer);
  return page;
}

/** Answers with a precached file, or from the network if the cache has lost it. */
export async function serve(exchange: Exchange, serving: Serving): Promise<Response> {
  const { request, event, options } = exchange;
  const { url } = request;
  const { cacheKey, pageURL, file } = serving;
  const copy = await read(exchange, keyRequest(request, cacheKey));
  if (copy && !selectsAnother(request, copy)) {
    return pageURL ? serveRespelled(request, copy, pageURL, serving) : cutStored(request, copy);
  }
  discard(copy);

  const { cacheName } = options;
  assert(
    copy || serving.fallbackToNetwork,
    'missing-precache-entry',
    __DEV__ && `${url} is not in ${cacheName}, and fallbackToNetwork is off.`,
    { cacheName, url },
  );
  if (__DEV__ && !copy) logger.warn('Not in the precache, so asking the network for', url);
  const { response } = await serving.send(request).catch((error) => noResponse(request, error));
  if (!copy) {
    const isFile = response.status === 200 && !selectsAnother(request, response);
    serving.onMiss(isFile ? repair(exchange, file, cacheKey, response.clone()) : undefined);
  }
  // A handler bound to a URL follows redirects, which the navigation that it answers would refuse.
  const isNavigation = (event as FetchEvent | undefined)?.request?.mode === 'navigate';
  return isNavigation && response.redirected ? rebuild(response) : response;
}
