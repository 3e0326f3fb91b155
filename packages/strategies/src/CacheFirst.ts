import { NetworkStrategy } from './NetworkStrategy';
import { noResponse } from './noResponse';
import type { StrategyHandler } from './StrategyHandler';

/** The stored copy, or else the network's answer, which is then stored. */
export class CacheFirst extends NetworkStrategy {
  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    return (
      (await handler.cacheMatch(request)) ??
      handler
        .fetchAndCachePut(request, { share: true })
        .catch((error: unknown) => noResponse(request, error))
    );
  }
}
