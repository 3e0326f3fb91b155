import { discard, ignore, orAfter } from '@switchyard/core/internal';
import { allowOpaque, NetworkStrategy } from './NetworkStrategy';
import { noResponse } from './noResponse';
import type { StrategyOptions } from './StrategyOptions';
import type { StrategyHandler } from './StrategyHandler';

export interface NetworkFirstOptions extends StrategyOptions {
  /** Serves the copy, if there is one, after this long. The fetch runs on and refreshes it. */
  networkTimeoutSeconds?: number | undefined;
  /** The statuses for which the copy is served, if there is one. The default is every 5xx. */
  fallbackStatuses?: readonly number[] | undefined;
}

/**
 * Asks the network and stores the answer. If the network fails, gives a 5xx or takes longer than
 * `networkTimeoutSeconds`, it answers from the cache. Use it for pages and data that should be
 * fresh.
 */
export class NetworkFirst extends NetworkStrategy {
  #options: NetworkFirstOptions;

  constructor(options: NetworkFirstOptions = {}) {
    super(options);
    this.#options = { ...options };
    allowOpaque(this);
  }

  protected _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    const { networkTimeoutSeconds, fallbackStatuses } = this.#options;
    const findCopy = (): Promise<Response | undefined> => {
      // A timeout, or a status that the options name, is a failure too.
      handler.hasNetworkFailed = true;
      return handler.cacheMatch(request);
    };
    const network = handler.fetch(request).then(
      async (response) => {
        const isFailure = fallbackStatuses
          ? fallbackStatuses.includes(response.status)
          : response.status >= 500;
        const copy = isFailure && (await findCopy());
        if (copy) discard(response);
        else void handler.waitUntil(handler.cachePut(request, response.clone()));
        return copy || response;
      },
      async (error: unknown) => (await findCopy()) ?? noResponse(request, error),
    );
    void handler.waitUntil(network.catch(ignore));
    return orAfter(network, networkTimeoutSeconds, findCopy, discard);
  }
}
