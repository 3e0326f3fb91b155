import { assert, type ManualHandlerCallbackOptions, type Plugin } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import type { Fetched } from './gate/Exchange';
import type { HookArgument, HookName } from './gate/Hooks';
import { read } from './gate/read';
import { toRequest } from './gate/requests';
import { write } from './gate/write';
import { closeExchange, openExchange } from './runtime/openExchange';
import type { RuntimeExchange } from './runtime/RuntimeExchange';
import { sendInTime } from './runtime/sendInTime';
import type { StrategySettings } from './StrategyOptions';
import type { Surroundings } from './Surroundings';

/** The verbs with which a strategy answers one request. Each runs its plugin hooks and keeps the guarantees. */
export class StrategyHandler {
  request: Request;
  event: ExtendableEvent;
  url?: URL | undefined;
  params?: unknown;
  /** @internal */
  readonly exchange: RuntimeExchange;
  /** @internal */
  readonly surroundings: Surroundings | undefined;
  /**
   * From then on a plugin may pass a copy that is too old.
   * @internal
   */
  hasNetworkFailed = false;
  /** The last answer from the network, which a `cachePut` is taken to be of. */
  #fetched: Fetched | undefined;
  #sharedAnswers = new WeakSet<Response>();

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
    this.surroundings = (options as { surroundings?: Surroundings }).surroundings;
    this.exchange = openExchange(this, strategy, strategy.plugins, this.surroundings?.exchange);
  }

  /** Asks the network, or takes the navigation preload. With `share`, equivalent requests under way make one fetch. */
  async fetch(input: RequestInfo | URL, { share }: { share?: boolean } = {}): Promise<Response> {
    const request = toRequest(input);
    const send = (): Promise<Fetched> => sendInTime(this.exchange, request, share);
    try {
      const fetched = await (this.surroundings?.fetch(request, send, this.exchange) ?? send());
      const { response } = fetched;
      this.#fetched = fetched;
      this.hasNetworkFailed = response?.status >= 500;
      if (fetched.isShared) this.#sharedAnswers.add(response);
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
    if (!this.#sharedAnswers.has(response))
      void this.waitUntil(this.cachePut(request, response.clone()));
    return response;
  }

  /** The stored response that suits this request, if any. `options` go over the strategy's. Never rejects. */
  async cacheMatch(
    key: RequestInfo | URL,
    options?: MultiCacheQueryOptions,
  ): Promise<Response | undefined> {
    const request = toRequest(key);
    const copy = await read(this.exchange, request, {
      query: options,
      sent: this.#fetched,
      isLastResort: this.hasNetworkFailed,
    });
    if (copy) this.surroundings?.found(request, copy);
    return copy;
  }

  /** Uses up `response`, and says whether it was stored. Never rejects. */
  async cachePut(key: RequestInfo | URL, response: Response, cacheName?: string): Promise<boolean> {
    const sent = this.#fetched;
    // Another step sent it, perhaps as another user.
    if (sent?.isBorrowed) {
      discard(response);
      return false;
    }
    return (await write(this.exchange, toRequest(key), response, { cacheName, sent })).isStored;
  }

  getCacheKey(request: Request, mode: 'read' | 'write'): Promise<Request> {
    return this.exchange.hooks.pluginsCacheKey(request, mode);
  }

  hasCallback(name: HookName): boolean {
    return this.exchange.hooks.has(name);
  }

  runCallbacks<Name extends HookName>(name: Name, argument: HookArgument<Name>): Promise<void> {
    return this.exchange.hooks.run(name, argument);
  }

  /** Each plugin's hook of this name. It is given the plugin's `state`, and by default this request and event. */
  iterateCallbacks<Name extends HookName>(
    name: Name,
  ): Generator<(argument: HookArgument<Name>) => ReturnType<NonNullable<Plugin[Name]>>> {
    return this.exchange.hooks.each(name);
  }

  /** Keeps the worker alive for `promise`. */
  waitUntil<Value>(promise: Promise<Value>): Promise<Value> {
    return this.exchange.background.add(promise);
  }

  /** Waits for all that `waitUntil` was given, also meanwhile, and then rejects with the first failure. */
  doneWaiting(): Promise<void> {
    return this.exchange.background.done();
  }

  destroy(): void {
    closeExchange(this.exchange);
  }
}
