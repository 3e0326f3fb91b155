import { assert } from '@switchyard/core';
import { Route } from '@switchyard/routing';
import { describeRoute } from './describeRoute';
import { Precache } from './Precache';
import type { PrecacheController } from './PrecacheController';
import { routeParts } from './routeParts';
import type { URLOptions } from './urlVariations';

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
    const patterns = options.earlierURLsMatching || undefined;
    const isListed =
      patterns && (({ href }: URL) => patterns.some((pattern) => href.search(pattern) >= 0));
    const { match, handler, findOwn } = routeParts(precache, options, () => this, isListed);
    super(match, handler);
    describeRoute(this, precache, options, findOwn);
  }
}
