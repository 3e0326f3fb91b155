import { afterMiss, NetworkStrategy } from './NetworkStrategy';
import type { StrategyHandler } from './StrategyHandler';

/**
 * Answers from the cache. If there is no cached response, it asks the network and stores the
 * answer. Use it for files that never change under their URL.
 */
export class CacheFirst extends NetworkStrategy {
  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    const copy = await handler.cacheMatch(request);
    return copy ?? afterMiss(request, handler, handler.fetchAndCachePut(request, { share: true }));
  }
}
