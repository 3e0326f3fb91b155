import { afterMiss, NetworkStrategy } from './NetworkStrategy';
import type { StrategyHandler } from './StrategyHandler';

/** The stored copy, or else the network's answer, which is then stored. */
export class CacheFirst extends NetworkStrategy {
  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    const copy = await handler.cacheMatch(request);
    return copy ?? afterMiss(request, handler, handler.fetchAndCachePut(request, { share: true }));
  }
}
