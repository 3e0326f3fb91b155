import {
  assert,
  type RouteHandlerCallbackOptions,
  type RouteMatchCallbackOptions,
} from '@switchyard/core';
import { Route } from '@switchyard/routing';
import { describeRoute } from './describeRoute';
import { passOn } from './earlier/passOn';
import { resemblanceTo } from './earlier/resemblance';
import { shelfFor } from './earlier/Shelf';
import { keyOf, manifests } from './manifest';
import type { PrecacheController } from './PrecacheController';
import type { PrecacheParams } from './PrecacheStrategy';
import { urlVariations, type URLOptions } from './urlVariations';

export interface PrecacheRouteOptions extends URLOptions {
  /**
   * The URLs that could be an earlier release's. The default is files in this release's folders,
   * and scripts, styles and WebAssembly from its origins.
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
  constructor(controller: PrecacheController, given?: PrecacheRouteOptions) {
    const options = { ...given };
    const strategy = controller?.strategy;
    const manifest = manifests.get(strategy);
    assert(manifest, 'invalid-controller', __DEV__ && 'PrecacheRoute: pass a PrecacheController.');
    assertOptions(options);
    const shelf = shelfFor(strategy.cacheName);
    const patterns = options.earlierURLsMatching;
    const couldBeEarlier = patterns
      ? ({ href }: URL) => patterns.some((pattern) => href.search(pattern) >= 0)
      : resemblanceTo(manifest);

    const findEarlier = (url: URL, event: ExtendableEvent): PrecacheParams | undefined => {
      for (const variation of urlVariations(url.href, options)) {
        const cacheKey = shelf.findEarlier(variation, (event as FetchEvent)?.clientId);
        if (cacheKey) return { cacheKey };
      }
    };

    const match = ({ url, request, event }: RouteMatchCallbackOptions): unknown => {
      for (const variation of urlVariations(url.href, options)) {
        const file = manifest.get(variation);
        if (file) return { cacheKey: keyOf(file), integrity: file.integrity };
      }
      // A navigation starts a page of this release.
      if (!couldBeEarlier(url) || request.mode === 'navigate') return;
      if (shelf.isLoaded) return findEarlier(url, event);
      // A matcher cannot wait for the list, so this takes the request if it can be passed on later.
      return event instanceof FetchEvent && event.request === request && { isUndecided: true };
    };

    const handle = async (call: RouteHandlerCallbackOptions): Promise<Response> => {
      if (!(call.params as { isUndecided?: true } | undefined)?.isUndecided)
        return strategy.handle(call);
      await shelf.load();
      const params = findEarlier(call.url, call.event);
      return params ? strategy.handle({ ...call, params }) : passOn(call.event as FetchEvent);
    };

    super(match, handle);
    const { handler } = this;
    this.description = describeRoute(strategy, manifest, options, () => this.handler === handler);
  }
}
