import type { RouteHandlerCallbackOptions, RouteMatchCallbackOptions } from '@switchyard/core';
import type { Route } from '@switchyard/routing';
import { canPassOn, namedSpellings, passOn } from '@switchyard/routing/internal';
import { resemblanceTo } from './earlier/resemblance';
import type { Precache } from './Precache';
import { handle, paramsOf, type PrecacheParams } from './serve';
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
  const resemblesRelease = isListed ?? resemblanceTo(manifest);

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

  const findEarlier = (url: URL, event: ExtendableEvent): PrecacheParams | undefined => {
    for (const variation of urlVariations(url.href, options)) {
      const cacheKey = index.findEarlier(variation, (event as FetchEvent)?.clientId);
      if (cacheKey) return { cacheKey };
    }
  };

  const match = ({ url, request, event }: RouteMatchCallbackOptions): unknown => {
    const params = findOwn(url.href) ?? findRespelled(url.href, request);
    // A navigation starts a page of this release.
    if (params || request.mode === 'navigate') return params;
    if (isListed ? !isListed(url) : !/\.\w+$/.test(url.pathname)) return undefined;
    if (index.isLoaded) return findEarlier(url, event);
    if (!canPassOn(route(), request, event)) return undefined;
    void index.load();
    // A matcher cannot wait for the list, so this takes what can hardly be anything else.
    return resemblesRelease(url) && { isUndecided: true };
  };

  const handler = async (call: RouteHandlerCallbackOptions): Promise<Response> => {
    if (!(call.params as { isUndecided?: true } | undefined)?.isUndecided)
      return handle(precache, call);
    await index.load();
    const params = findEarlier(call.url, call.event);
    return params ? handle(precache, { ...call, params }) : passOn(call.event as FetchEvent);
  };

  return { match, handler, findOwn };
}
