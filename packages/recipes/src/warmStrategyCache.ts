import { assert, logger } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import type { Strategy } from '@switchyard/strategies';

declare const self: ServiceWorkerGlobalScope;

export interface WarmStrategyCacheOptions {
  urls: readonly string[];
  strategy: Pick<Strategy, 'handleAll'>;
}

/**
 * Fills a strategy's cache with these URLs when the worker installs. A URL that fails is left out,
 * and does not fail the install.
 */
export function warmStrategyCache(options: WarmStrategyCacheOptions): void {
  assert(
    Array.isArray(options?.urls) && typeof options.strategy?.handleAll === 'function',
    'invalid-option',
    __DEV__ && 'warmStrategyCache: "urls" (or "warmCache") is an array, and "strategy" a strategy.',
  );
  const { urls, strategy } = options;

  async function warm(url: string, event: ExtendableEvent): Promise<void> {
    const [response, done] = strategy.handleAll({ event, request: new Request(url) });
    const [answer] = await Promise.allSettled([response, done]);
    if (answer.status === 'fulfilled') discard(answer.value);
    else if (__DEV__) logger.warn('Could not warm the cache with', url, answer.reason);
  }

  self.addEventListener('install', (event) => {
    event.waitUntil(Promise.all(urls.map((url) => warm(url, event))));
  });
}
