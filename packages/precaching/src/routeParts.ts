import type { RouteHandlerCallbackOptions, RouteMatchCallbackOptions } from '@switchyard/core';
import type { Route } from '@switchyard/routing';
import { canPassOn, namedSpellings, passOn } from '@switchyard/routing/internal';
import { newClientOf } from './earlier/ReleaseIndex';
import { resemblanceTo } from './earlier/resemblance';
import type { Precache } from './Precache';
import { handle, paramsOf, type PrecacheParams } from './serve';
import { isActivating, untilActivated } from './storage';
import { urlVariations, withOtherSlash, type URLOptions } from './urlVariations';

export interface RouteParts {
  match(options: RouteMatchCallbackOptions): unknown;
  handler(call: RouteHandlerCallbackOptions): Promise<Response>;
  /** This release's entry for a URL. */
  findOwn(href: string): PrecacheParams | undefined;
}

/**
 * What the route for a precache is made of. `route` gives it once it is made. `isListed` is the app's
 * own test for the URLs that an earlier release may have had.
 */
export function routeParts(
  precache: Precache,
  options: URLOptions,
  route: () => Route,
  isListed?: (url: URL) => boolean,
): RouteParts {
  const { manifest, index } = precache;
  precache.urlOptions = options;
  const resemblesRelease = isListed ?? resemblanceTo(manifest);

  /** The requests that have turned out to be for no file of the precache. */
  const passedOn = new WeakSet<Request>();

  const findOwn = (href: string): PrecacheParams | undefined => {
    for (const variation of urlVariations(href, options)) {
      const file = manifest.find(variation);
      if (file) return paramsOf(file);
    }
  };

  const findRespelled = (href: string, request: Request): PrecacheParams | undefined => {
    const pageURL = !request.headers?.get('accept')?.includes('json') && withOtherSlash(href);
    const own = pageURL && findOwn(pageURL);
    if (!own) return undefined;
    const params = { ...own, pageURL };
    // An API may live at `/users` beside a page at `/users/`, so a later route for it goes first.
    if (request.mode !== 'navigate') namedSpellings.set(params, pageURL);
    return params;
  };

  const findOther = (url: URL, event: ExtendableEvent): PrecacheParams | undefined => {
    for (const variation of urlVariations(url.href, options)) {
      const cacheKey = index.findOther(variation, (event as FetchEvent)?.clientId);
      if (cacheKey) return { cacheKey };
    }
  };

  const match = ({ url, request, event }: RouteMatchCallbackOptions): unknown => {
    const params = findOwn(url.href);
    if (params || passedOn.has(request)) return params;
    const { groups, settings } = precache;
    const mayWait = (): boolean => canPassOn(route(), request, event);
    if (groups?.matches(url, request) && mayWait()) return { isUndecided: true };
    const otherSlash = findRespelled(url.href, request);
    // A navigation starts a page of this release.
    if (otherSlash || request.mode === 'navigate') return otherSlash;
    if (isListed ? !isListed(url) : !/\.\w+$/.test(url.pathname)) return undefined;
    if (index.isLoaded && !isActivating()) return findOther(url, event);
    if (!mayWait()) return undefined;
    void index.loadAll();
    // A matcher cannot wait for the list, so this takes what can hardly be anything else. A pinned tab
    // may ask for any file that the new release has dropped.
    const mayBePinned =
      settings.pinTabs && url.origin === location.origin && !request.headers.has('range');
    return (mayBePinned || resemblesRelease(url)) && { isUndecided: true };
  };

  /** Answers a request that the matcher took before it could know whose file that is. */
  async function handleUndecided(call: RouteHandlerCallbackOptions): Promise<Response> {
    const { url, request, event } = call;
    const isNavigation = request.mode === 'navigate';
    const { groups } = precache;
    await untilActivated();
    await Promise.all([index.loadAll(), groups?.load()]);
    const earlier = isNavigation ? undefined : findOther(url, event);
    const isOwnFirst = !earlier || !index.isBehind((event as FetchEvent).clientId);
    const deferred = isOwnFirst && groups?.matches(url, request) && (await groups.handle(call));
    if (deferred) return deferred;
    const params = earlier ?? findRespelled(url.href, request);
    if (params) return handle(precache, { ...call, params });
    passedOn.add(request);
    return passOn(event as FetchEvent);
  }

  /** Answers with a file that has a revision, in the form that belongs to the asking page's release. */
  async function handlePinned(call: RouteHandlerCallbackOptions): Promise<Response> {
    const { clientId } = call.event as FetchEvent;
    const workerId = newClientOf(call.event);
    await untilActivated();
    await index.load();
    if (await index.ahead.get(clientId))
      return fetch(call.request).catch(() => handle(precache, call));
    if (!index.isBehind(clientId)) return handle(precache, call);
    if (workerId) await index.tie(workerId, clientId);
    const params = findOther(call.url, call.event);
    return handle(precache, params ? { ...call, params } : call);
  }

  const handler = (call: RouteHandlerCallbackOptions): Promise<Response> => {
    const { isUndecided, file } = (call.params ?? {}) as PrecacheParams & { isUndecided?: true };
    if (isUndecided) return handleUndecided(call);
    const { clientId } = (call.event ?? {}) as FetchEvent;
    const isPinned = precache.settings.pinTabs && clientId && call.request.mode !== 'navigate';
    // A web worker is tied to its page's release even if its own script's name is hashed.
    const mayDiffer = isPinned && (file?.revision || newClientOf(call.event));
    return mayDiffer ? handlePinned(call) : handle(precache, call);
  };

  return { match, handler, findOwn };
}
