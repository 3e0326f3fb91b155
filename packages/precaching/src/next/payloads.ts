// Answers the client routers of Next.js. A static route's payload comes from the precache, whatever
// page the visitor is on and whatever the query. docs/guides/next.md describes the behaviour.
import type { RouteHandlerCallbackOptions } from '@switchyard/core';
import { discard, ignore, isHTML, keepAlive, rebuild } from '@switchyard/core/internal';
import { Route } from '@switchyard/routing';
import { defaults } from '../defaultPrecache';
import { fileRequest } from '../Manifest';
import type { Precache } from '../Precache';
import { handle, paramsOf } from '../serve';
import { untilActivated } from '../storage';
import {
  isPagesData,
  isPrefetch,
  isRouterRequest,
  PAGES_DATA,
  precachedPage,
  type NextSite,
} from './NextSite';

/** The part that a server has in answering the router. */
export interface ServerSide {
  /** The server's answer, for a precached page that must ask for it first. */
  askFirst(event: FetchEvent): Promise<Response | undefined>;
  isPagesRoute(url: URL): boolean;
  /** Is told of its answer for any page that is not precached. */
  noteAnswer(event: FetchEvent, response: Response): Promise<unknown>;
}

/** The URL under which the whole payload for `url` is precached, if it is. */
function payloadURL(url: URL, { headers }: Request, site: NextSite): string {
  const path = url.origin + url.pathname;
  if (site.isExport) {
    // Under a basePath of `/docs`, the home page's is asked for as `/docs.txt`.
    const folder = new URL('.', location.href).href;
    return path === `${folder.slice(0, -1)}.txt` ? `${folder}index.txt` : path;
  }
  // The router refuses a payload that came with another deployment's id, even if its body is the same.
  const id = site.deploymentId && (headers.get('x-deployment-id') ?? site.deploymentId);
  const query = [!isPagesData(url) && '_rsc=', id && `dpl=${encodeURIComponent(id)}`];
  return [path, query.filter(Boolean).join('&')].filter(Boolean).join('?');
}

/** A file that the budget left out of the install. It is stored on the way. */
async function deferredFile(
  { groups }: Precache,
  request: Request,
  event: FetchEvent,
): Promise<Response | undefined> {
  const url = new URL(request.url);
  return groups?.matches(url, request) ? groups.handle({ url, request, event }) : undefined;
}

/** The payload at `href` in the release that the asking page belongs to. */
async function releaseFile(
  precache: Precache,
  href: string,
  event: FetchEvent,
): Promise<Response | undefined> {
  const { index, manifest } = precache;
  const { clientId } = event;
  await untilActivated();
  await Promise.all([index.load(), precache.groups?.load()]);
  if (await index.ahead.get(clientId)) return undefined;
  const request = fileRequest(href);
  const cacheKey = index.isBehind(clientId) && index.findOther(href, clientId);
  if (cacheKey) return handle(precache, { request, event, params: { cacheKey } });
  // The router sees by its build id if this is not the page's release, and then loads the whole page.
  const file = manifest.find(href);
  return file
    ? handle(precache, { request, event, params: paramsOf(file) })
    : deferredFile(precache, request, event);
}

/** A page that the budget left out is stored with its payload, so that it can be reloaded offline. */
async function storeDeferredPage(
  precache: Precache,
  href: string,
  event: FetchEvent,
): Promise<void> {
  const page = href
    .replace(/\?.*/, '')
    .replace(PAGES_DATA, '$1')
    .replace(/\/index(\.txt)?$/, '/')
    .replace(/\.txt$/, '');
  if (!precachedPage(page)) discard(await deferredFile(precache, new Request(page), event));
}

/** Whether a prefetch asks for a part of a page, which the whole payload cannot stand in for. */
const asksForPart = ({ headers }: Request): boolean =>
  headers.has('next-router-segment-prefetch') ||
  (headers.get('next-router-prefetch') ?? '1') !== '1';

/** The App Router then does without a prefetch, and on a click loads the whole page. */
const noPayload = (): Response => new Response(null, { status: 204 });

async function fromPrecache(event: FetchEvent, href: string): Promise<Response | undefined> {
  const precache = defaults.precache!;
  const isPart = asksForPart(event.request);
  // In an export, `/a/__next._tree.txt` is a part of `/a.txt` or `/a/index.txt`.
  const folder = /^(.*)\/__next\.[^/]*\.txt$/.exec(href)?.[1];
  for (const whole of folder ? [`${folder}/index.txt`, `${folder}.txt`] : [href]) {
    if (!whole.startsWith(`${location.origin}/`)) continue;
    const payload = await releaseFile(precache, whole, event).catch(ignore);
    const isPayload = payload?.ok && !payload.redirected && !isHTML(payload);
    if (isPayload && !isPart) {
      if (precache.groups) keepAlive(event, storeDeferredPage(precache, href, event));
      // The router reads the query, and where to go if it gives up, from the response's URL. One that
      // is made here has the request's.
      return rebuild(payload);
    }
    discard(payload);
    // The click will get the whole from the cache.
    if (isPayload) return noPayload();
  }
}

async function answer(
  { url, request, event: given }: RouteHandlerCallbackOptions,
  site: NextSite,
  server: ServerSide | undefined,
): Promise<Response> {
  const event = given as FetchEvent;
  const current = await server?.askFirst(event);
  if (current) return current;
  const precached = site.hasPayloads && (await fromPrecache(event, payloadURL(url, request, site)));
  if (precached) return precached;

  const response = await fetch(request).catch(ignore);
  if (response && server) keepAlive(event, server.noteAnswer(event, response));
  if (response) return response;
  if (isPrefetch(request) && !isPagesData(url)) return noPayload();
  // Nothing has failed: online too, the App Router gets no payload for a page of the Pages Router.
  if (!isPagesData(url) && server?.isPagesRoute(url)) return noPayload();
  // This makes the router load the whole page. After a network error it may wait for a connection, or
  // send the browser to the payload's own URL.
  return new Response(null, { status: 503, statusText: 'Offline' });
}

/** The route for the requests of both client routers. It goes ahead of the precache's. */
export function nextPayloadRoute(site: NextSite, server?: ServerSide): Route {
  const route = new Route(
    ({ request, url }) => isRouterRequest(request, url),
    (call) => answer(call, site, server),
  );
  // With this, pages and scripts keep their static rules.
  route.description = { mode: 'cors', origin: location.origin };
  return route;
}

/** In an export, Next.js 16 sends a HEAD for each page that it prefetches, to learn of redirects. */
export function nextHeadRoute(): Route {
  const isPage = (href: string): unknown => precachedPage(href)?.url.endsWith('.html');
  return new Route(
    // An app that probes the connection bypasses the HTTP cache, and `useOffline` sends `rsc`.
    ({ request, url }) =>
      request.cache === 'default' && !request.headers.has('rsc') && isPage(url.href),
    ({ request }) => fetch(request).catch(() => new Response()),
    'HEAD',
  );
}
