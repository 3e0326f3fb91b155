import {
  claimCache,
  runtimeCacheName,
  type Handler,
  type ManualHandlerCallbackOptions,
  type Plugin,
} from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import { assertOptions } from './assertOptions';
import { respond } from './gate/respond';
import type { Partition } from './runtime/RuntimeExchange';
import { StrategyHandler } from './StrategyHandler';
import type { StrategyOptions } from './StrategyOptions';

/** Extend it and write `_handle` with the handler's verbs. */
export abstract class Strategy implements Handler {
  cacheName: string;
  plugins: Plugin[];
  fetchOptions?: RequestInit | undefined;
  matchOptions?: CacheQueryOptions | undefined;
  partition?: Partition | undefined;
  networkDeadlineSeconds?: number | undefined;

  constructor(options: StrategyOptions = {}) {
    assertOptions(options);
    this.cacheName = String(options.cacheName || runtimeCacheName());
    this.plugins = [...(options.plugins || [])];
    this.fetchOptions = options.fetchOptions;
    this.matchOptions = options.matchOptions;
    this.partition = options.partition;
    this.networkDeadlineSeconds = options.networkDeadlineSeconds;
    claimCache(this.cacheName);
  }

  protected abstract _handle(
    request: Request,
    handler: StrategyHandler,
  ): Promise<Response | undefined>;

  handle(options: FetchEvent | ManualHandlerCallbackOptions): Promise<Response> {
    return this.handleAll(options)[0];
  }

  /** The response, and the end of all work for it. The second rejects if background work failed. */
  handleAll(
    options: FetchEvent | ManualHandlerCallbackOptions,
  ): [Promise<Response>, Promise<void>] {
    const handler = new StrategyHandler(
      this,
      'waitUntil' in options ? { event: options, request: options.request } : options,
    );
    let chosen: Response | undefined;
    const handle = async (): Promise<Response | undefined> => {
      chosen = await this._handle(handler.request, handler);
      return chosen;
    };
    const [response, done] = respond(handler.exchange, handle, () => handler.destroy());
    const { surroundings } = handler;
    if (surroundings) response.then((final) => surroundings.answered(chosen, final), ignore);
    return [response, done];
  }
}
