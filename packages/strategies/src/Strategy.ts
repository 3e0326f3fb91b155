import {
  claimCache,
  runtimeCacheName,
  type Handler,
  type ManualHandlerCallbackOptions,
  type Plugin,
} from '@switchyard/core';
import { StrategyHandler } from './StrategyHandler';
import { assertOptions, type Partition, type StrategyOptions } from './StrategyOptions';

/**
 * The base class of the strategies. To write your own, extend it and implement `_handle` with the
 * methods of the `StrategyHandler` that it is given.
 */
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
    return handler.context.respond(
      () => this._handle(handler.request, handler),
      () => handler.destroy(),
    );
  }
}

/**
 * Whether a strategy is of one of our classes, which extend `base` directly, with no method replaced.
 * Any other may do anything with a request.
 */
export const isStock = (strategy: object, base: object): boolean =>
  Object.getPrototypeOf(strategy.constructor) === base &&
  !['handle', 'handleAll', '_handle'].some((name) => Object.hasOwn(strategy, name));
