import { claimCache } from '@switchyard/core';
import { noResponse } from './noResponse';
import { Strategy } from './Strategy';
import type { StrategyOptions } from './StrategyOptions';
import type { StrategyHandler } from './StrategyHandler';

/**
 * Answers from the cache, and fails if there is no cached response. Your own code has to fill the
 * cache.
 */
export class CacheOnly extends Strategy {
  /** @internal */
  readonly servesAppEntries: boolean = true;

  constructor(options?: StrategyOptions) {
    super(options);
    claimCache(this.cacheName, 'pinned');
  }

  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    return (await handler.cacheMatch(request)) ?? noResponse(request);
  }
}
