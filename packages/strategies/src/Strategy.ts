import {
  claimCache,
  logger,
  runtimeCacheName,
  type Handler,
  type ManualHandlerCallbackOptions,
  type Plugin,
} from '@switchyard/core';
import { assertOptions } from './assertOptions';
import { passThrough } from './hooks';
import { noResponse } from './noResponse';
import { StrategyHandler } from './StrategyHandler';

type Identity = string | number | null | undefined;

/**
 * Whose a request is. A stored response is served to the same identity alone. With no identity it
 * is the `Authorization` header; `false` shares responses among all.
 */
export type Partition =
  | false
  | string
  | ((options: { request: Request; event: ExtendableEvent }) => Identity | Promise<Identity>);

export interface StrategyOptions {
  cacheName?: string | undefined;
  plugins?: Plugin[] | undefined;
  /** Not used for navigations, whose mode they would change. */
  fetchOptions?: RequestInit | undefined;
  matchOptions?: CacheQueryOptions | undefined;
  partition?: Partition | undefined;
  /** A fetch with no response headers after this long fails. */
  networkDeadlineSeconds?: number | undefined;
}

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
    this.cacheName = options.cacheName || runtimeCacheName();
    this.plugins = [...(options.plugins ?? [])];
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
    const response = this.#respond(handler);
    const done = this.#complete(handler, response).finally(() => handler.destroy());
    done.catch((error: unknown) => {
      if (__DEV__) logger.error('Background work failed for', handler.request.url, error);
    });
    return [response, done];
  }

  async #respond(handler: StrategyHandler): Promise<Response> {
    await handler.runCallbacks('handlerWillStart', {});
    let answer: Response | null | undefined | void;
    try {
      answer = await this._handle(handler.request, handler);
      if (!answer || answer.type === 'error') answer = noResponse(handler.request);
    } catch (error) {
      answer = undefined;
      for (const hook of handler.iterateCallbacks('handlerDidError'))
        answer ||= await hook({ error: error as Error });
      if (!answer) throw error;
    }
    return passThrough(handler, 'handlerWillRespond', answer, (response) => ({ response }));
  }

  async #complete(handler: StrategyHandler, answer: Promise<Response>): Promise<void> {
    const response = await answer.catch(() => undefined);
    void handler.waitUntil(handler.runCallbacks('handlerDidRespond', { response }));
    const error = await handler.doneWaiting().catch((thrown: Error) => thrown);
    await handler.runCallbacks('handlerDidComplete', {
      response,
      error: error as Error | undefined,
    });
    if (error) throw error;
  }
}
