import type { Plugin, PluginCallbackParam } from '@switchyard/core';
import { bindHooks } from '../bindHooks';
import { CacheableResponse, type CacheableResponseOptions } from './CacheableResponse';

/** Stores only the responses that pass the test, in place of the strategy's own choice of statuses. */
export class CacheableResponsePlugin implements Plugin {
  #test: CacheableResponse;

  constructor(options: CacheableResponseOptions) {
    this.#test = new CacheableResponse(options);
    bindHooks(this, ['cacheWillUpdate']);
  }

  cacheWillUpdate({ response }: PluginCallbackParam['cacheWillUpdate']): Response | null {
    return this.#test.isResponseCacheable(response) ? response : null;
  }
}
