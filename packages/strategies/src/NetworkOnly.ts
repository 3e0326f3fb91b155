import type { HandlerDescription } from '@switchyard/core';
import { discard, isFirefox, orAfter } from '@switchyard/core/internal';
import { isStock } from './Strategy';
import { NetworkStrategy } from './NetworkStrategy';
import { noResponse } from './noResponse';
import type { StrategyOptions } from './StrategyOptions';
import type { StrategyHandler } from './StrategyHandler';

export interface NetworkOnlyOptions extends Omit<
  StrategyOptions,
  'cacheName' | 'matchOptions' | 'partition'
> {
  /** Fails the request after this long, and lets the fetch run on. */
  networkTimeoutSeconds?: number | undefined;
}

/** Asks the network, and stores nothing. */
export class NetworkOnly extends NetworkStrategy {
  #timeout: number | undefined;

  constructor(options: NetworkOnlyOptions = {}) {
    super(options);
    this.#timeout = options.networkTimeoutSeconds;
  }

  describe(): HandlerDescription | undefined {
    const isPlain =
      isStock(this, NetworkStrategy) &&
      !(this.plugins.length || this.fetchOptions || this.#timeout || this.networkDeadlineSeconds);
    return isPlain ? { source: 'network' } : undefined;
  }

  /**
   * Firefox stops a worker 30 s after it has answered, and cuts off a body that is still arriving.
   * @internal
   */
  prefersBrowser({ method }: Request): boolean {
    return method === 'GET' && isFirefox() && this.describe()?.source === 'network';
  }

  protected _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    const network = handler.fetch(request).catch((error: unknown) => noResponse(request, error));
    const timeOut = async (): Promise<never> =>
      noResponse(request, new DOMException('networkTimeoutSeconds', 'TimeoutError'));
    return orAfter(network, this.#timeout, timeOut, discard);
  }
}
