import {
  assert,
  type RouteHandlerCallbackOptions,
  type RouteMatchCallbackOptions,
} from '@switchyard/core';
import { Route } from '@switchyard/routing';
import { canPassOn, namedSpellings, passOn } from '@switchyard/routing/internal';
import { describeRoute } from './describeRoute';
import { resemblanceTo } from './earlier/resemblance';
import { keyOf } from './Manifest';
import { Precache } from './Precache';
import type { PrecacheController } from './PrecacheController';
import type { PrecacheParams } from './serve';
import { urlVariations, withOtherSlash, type URLOptions } from './urlVariations';

export interface PrecacheRouteOptions extends URLOptions {
  /**
   * The URLs that a worker which has just started holds back, until it knows whether an earlier
   * release had them. The default is those that differ from one of this release's only in a hash.
   */
  earlierURLsMatching?: RegExp[] | undefined;
}

function assertOptions(options: PrecacheRouteOptions): void {
  const isPatterns = (value: unknown): boolean =>
    Array.isArray(value) && value.every((item) => item instanceof RegExp);
  for (const [option, value] of Object.entries(options) as [string, unknown][]) {
    const type = { directoryIndex: 'string', urlManipulation: 'function' }[option];
    assert(
      !value || (option.endsWith('Matching') ? isPatterns(value) : !type || typeof value === type),
      'invalid-option',
      __DEV__ &&
        `PrecacheRoute: "${option}" must be ${type ? `a ${type}` : 'an array of RegExps'}.`,
      { option },
    );
  }
}

/** Answers requests for a controller's files, and for those that it keeps of earlier releases. */
export class PrecacheRoute extends Route {
  constructor(controller: PrecacheController, given?: PrecacheRouteOptions);
  /** @internal */
  constructor(precache: Precache, given?: PrecacheRouteOptions);
  constructor(source: PrecacheController | Precache, given?: PrecacheRouteOptions) {
    const options = { ...given };
    const precache = source instanceof Precache ? source : source?.strategy?._precache;
    assert(precache, 'invalid-controller', __DEV__ && 'PrecacheRoute: pass a PrecacheController.');
    assertOptions(options);
    const { manifest, index } = precache;
    const patterns = options.earlierURLsMatching;
    const resemblesRelease = patterns
      ? ({ href }: URL) => patterns.some((pattern) => href.search(pattern) >= 0)
      : resemblanceTo(manifest);

    const findOwn = (href: string): PrecacheParams | undefined => {
      for (const variation of urlVariations(href, options)) {
        const file = manifest.find(variation);
        if (file) return { cacheKey: keyOf(file), integrity: file.integrity };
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
      if (patterns ? !resemblesRelease(url) : !/\.\w+$/.test(url.pathname)) return undefined;
      if (index.isLoaded) return findEarlier(url, event);
      if (!canPassOn(this, request, event)) return undefined;
      void index.load();
      // A matcher cannot wait for the list, so this takes what can hardly be anything else.
      return resemblesRelease(url) && { isUndecided: true };
    };

    const handle = async (call: RouteHandlerCallbackOptions): Promise<Response> => {
      if (!(call.params as { isUndecided?: true } | undefined)?.isUndecided)
        return precache.handle(call);
      await index.load();
      const params = findEarlier(call.url, call.event);
      return params ? precache.handle({ ...call, params }) : passOn(call.event as FetchEvent);
    };

    super(match, handle);
    const { handler } = this;
    this.description = describeRoute(precache, options, findOwn, () => this.handler === handler);
  }
}
