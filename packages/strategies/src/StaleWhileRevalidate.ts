import type { Plugin } from '@switchyard/core';
import { discard, ignore, stampTime, storedTime } from '@switchyard/core/internal';
import { afterMiss, allowOpaque, NetworkStrategy } from './NetworkStrategy';
import type { StrategyHandler } from './StrategyHandler';
import type { StrategyOptions } from './StrategyOptions';

export interface StaleWhileRevalidateOptions extends StrategyOptions {
  /** A copy stored less than this long ago is not revalidated. */
  freshForSeconds?: number | undefined;
}

/** A plugin that adds to `fresh` each copy that was stored less than `ms` ago. */
const noteFresh = (fresh: WeakSet<Response>, ms: number): Plugin => ({
  stampKey: stampTime,
  cachedResponseWillBeUsed({ cachedResponse: copy, storageKey }) {
    if (!copy) return undefined;
    const age = Date.now() - storedTime(storageKey, copy, ms);
    if (age >= 0 && age < ms) fresh.add(copy);
    return copy;
  },
});

/**
 * Answers from the cache at once, and fetches a fresh response for next time. If there is no cached
 * response, it waits for the network.
 */
export class StaleWhileRevalidate extends NetworkStrategy {
  #fresh: WeakSet<Response> | undefined;

  constructor(options: StaleWhileRevalidateOptions = {}) {
    super(options);
    allowOpaque(this);
    if (!options.freshForSeconds) return;
    this.#fresh = new WeakSet();
    this.plugins.push(noteFresh(this.#fresh, options.freshForSeconds * 1000));
  }

  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    const revalidate = (): Promise<Response> => {
      const response = handler.fetchAndCachePut(request, { share: true });
      void handler.waitUntil(response.catch(ignore));
      return response;
    };
    // Without a fresh period there is no need to look first.
    const early = this.#fresh ? undefined : revalidate();
    const copy = await handler.cacheMatch(request);
    if (copy && this.#fresh?.has(copy)) return copy;
    const network = early ?? revalidate();
    if (!copy) return afterMiss(request, handler, network);
    network.then(discard, ignore);
    return copy;
  }
}
