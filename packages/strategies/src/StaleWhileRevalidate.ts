import { discard, STORED_HEADER } from '@switchyard/core/internal';
import { allowOpaque } from './allowOpaque';
import { NetworkStrategy } from './NetworkStrategy';
import { noResponse } from './noResponse';
import type { StrategyOptions } from './Strategy';
import type { StrategyHandler } from './StrategyHandler';

export interface StaleWhileRevalidateOptions extends StrategyOptions {
  /** A copy stored less than this long ago is not revalidated. An opaque one always is. */
  freshForSeconds?: number | undefined;
}

/** The stored copy at once, while the network refreshes it for next time. */
export class StaleWhileRevalidate extends NetworkStrategy {
  #freshMs: number;

  constructor(options: StaleWhileRevalidateOptions = {}) {
    super(options);
    this.#freshMs = (options.freshForSeconds ?? 0) * 1000;
    allowOpaque(this);
    if (this.#freshMs)
      this.plugins.push({
        cacheWillStore: ({ headers }) => headers.set(STORED_HEADER, String(Date.now())),
      });
  }

  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    const revalidate = (): Promise<Response> => {
      const response = handler.fetchAndCachePut(request, { share: true });
      void handler.waitUntil(response.catch(() => {}));
      return response;
    };
    // Without a fresh period there is no need to look first.
    const early = this.#freshMs ? undefined : revalidate();
    const copy = await handler.cacheMatch(request);
    if (copy && this.#isFresh(copy)) return copy;
    const network = early ?? revalidate();
    if (!copy) return network.catch((error: unknown) => noResponse(request, error));
    network.then(discard, () => {});
    return copy;
  }

  #isFresh({ headers }: Response): boolean {
    const age = Date.now() - Number(headers.get(STORED_HEADER));
    return age >= 0 && age < this.#freshMs;
  }
}
