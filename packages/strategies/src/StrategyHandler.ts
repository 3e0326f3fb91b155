import { assert, type ManualHandlerCallbackOptions, type Plugin } from '@switchyard/core';
import { cacheRead } from './request/cacheRead';
import { cacheWrite } from './request/cacheWrite';
import { fetchFromNetwork } from './request/fetch';
import { toRequest, type HookArgument, type HookName } from './request/hooks';
import { RequestContext, type Fetched } from './request/RequestContext';
import type { StrategySettings } from './StrategyOptions';

/** What a strategy is given when it is one step of a pipeline. */
export interface PipelineLink {
  context: RequestContext;
  /** Fetches for the strategy's `context`, unless another step has sent the request already. */
  fetch(context: RequestContext, request: Request, share?: boolean): Promise<Fetched>;
  /** Told of each cached response that the strategy finds. */
  found(key: Request, response: Response): void;
  /** The strategy's plugins, with the pipeline's own around them. */
  surround(plugins: Plugin[]): Plugin[];
}

/**
 * What a strategy uses to answer one request: `fetch`, `cacheMatch`, `cachePut` and so on. Each
 * method runs the plugins' hooks and keeps Switchyard's guarantees.
 */
export class StrategyHandler {
  request: Request;
  event: ExtendableEvent;
  url?: URL | undefined;
  params?: unknown;
  /** @internal */
  readonly context: RequestContext;
  /** @internal */
  readonly pipeline: PipelineLink | undefined;
  /**
   * From then on a plugin may pass a copy that is too old.
   * @internal
   */
  hasNetworkFailed = false;

  /** Keeps `event` open until `destroy`. */
  constructor(strategy: StrategySettings, options: ManualHandlerCallbackOptions) {
    const { event, request = (event as FetchEvent)?.request, url, params } = options;
    assert(
      typeof event?.waitUntil === 'function' && request,
      'missing-event',
      __DEV__ && 'Strategy.handle: pass {event, request}, with the event that is being handled.',
    );
    this.request = toRequest(request);
    this.event = event;
    this.url = url;
    this.params = params;
    this.pipeline = (options as { pipeline?: PipelineLink }).pipeline;
    this.context = new RequestContext(
      this,
      strategy,
      this.pipeline?.surround(strategy.plugins) ?? strategy.plugins,
      this.pipeline?.context,
    );
  }

  /** Asks the network, or takes the navigation preload. With `share`, equivalent requests under way make one fetch. */
  async fetch(input: RequestInfo | URL, { share }: { share?: boolean } = {}): Promise<Response> {
    const request = toRequest(input);
    try {
      const { response } = await (this.pipeline?.fetch ?? fetchFromNetwork)(
        this.context,
        request,
        share,
      );
      this.hasNetworkFailed = response?.status >= 500;
      return response;
    } catch (error) {
      this.hasNetworkFailed = true;
      throw error;
    }
  }

  /** Fetches, and stores the answer in the background. */
  async fetchAndCachePut(
    input: RequestInfo | URL,
    options?: { share?: boolean },
  ): Promise<Response> {
    const request = toRequest(input);
    const response = await this.fetch(request, options);
    if (!this.context.fetches.some((each) => each.response === response && each.isShared))
      void this.waitUntil(this.cachePut(request, response.clone()));
    return response;
  }

  /** The stored response that suits this request, if any. `options` go over the strategy's. Never rejects. */
  async cacheMatch(
    key: RequestInfo | URL,
    options?: MultiCacheQueryOptions,
  ): Promise<Response | undefined> {
    const request = toRequest(key);
    const copy = await cacheRead(this.context, request, options, this.hasNetworkFailed);
    if (copy) this.pipeline?.found(request, copy);
    return copy;
  }

  /** Uses up `response`, and says whether it was stored. Never rejects. */
  async cachePut(key: RequestInfo | URL, response: Response, cacheName?: string): Promise<boolean> {
    return cacheWrite(this.context, toRequest(key), response, cacheName);
  }

  getCacheKey(request: Request, mode: 'read' | 'write'): Promise<Request> {
    return this.context.hooks.pluginsCacheKey(request, mode);
  }

  hasCallback(name: HookName): boolean {
    return this.context.hooks.has(name);
  }

  runCallbacks<Name extends HookName>(name: Name, argument: HookArgument<Name>): Promise<void> {
    return this.context.hooks.run(name, argument);
  }

  /** Each plugin's hook of this name. It is given the plugin's `state`, and by default this request and event. */
  iterateCallbacks<Name extends HookName>(
    name: Name,
  ): Generator<(argument: HookArgument<Name>) => ReturnType<NonNullable<Plugin[Name]>>> {
    return this.context.hooks.each(name);
  }

  /** Keeps the worker alive for `promise`. */
  waitUntil<Value>(promise: Promise<Value>): Promise<Value> {
    return this.context.waitUntil(promise);
  }

  /** Waits for all that `waitUntil` was given, also meanwhile, and then rejects with the first failure. */
  doneWaiting(): Promise<void> {
    return this.context.doneWaiting();
  }

  destroy(): void {
    this.context.close();
  }
}
