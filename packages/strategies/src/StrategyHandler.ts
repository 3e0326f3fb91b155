import {
  assert,
  cacheEpoch,
  type ManualHandlerCallbackOptions,
  type Plugin,
  type PluginState,
} from '@switchyard/core';
import { passThrough, type HookArgument, type HookName } from './hooks';
import { fetchFor } from './network/fetch';
import { sendShared } from './network/share';
import { read } from './storage/read';
import { enter } from './storage/slots';
import { write } from './storage/write';
import type { Strategy } from './Strategy';
import { nextTicket, type Trip } from './Trip';

const toRequest = (input: RequestInfo | URL): Request =>
  input instanceof Request ? input : new Request(input);

/** The verbs with which a strategy answers one request. Each runs its plugin hooks and keeps the guarantees. */
export class StrategyHandler {
  request: Request;
  event: ExtendableEvent;
  url?: URL | undefined;
  params?: unknown;
  #trip!: Trip;
  #plugins: [Plugin, PluginState][];
  #keys = { read: new Map<Request, Request>(), write: new Map<Request, Request>() };
  #work: Promise<unknown>[] = [];
  #leave: () => void;

  /** Keeps `event` open until `destroy`. */
  constructor(
    strategy: Strategy,
    {
      event,
      request: input = (event as FetchEvent)?.request,
      url,
      params,
    }: ManualHandlerCallbackOptions,
  ) {
    assert(
      typeof event?.waitUntil === 'function' && input,
      'missing-event',
      __DEV__ && 'Strategy.handle: pass {event, request}, with the event that is being handled.',
    );
    const request = (this.request = toRequest(input));
    this.event = event;
    this.url = url;
    this.params = params;
    this.#plugins = strategy.plugins.map((plugin) => [plugin, {}]);

    const { partition } = strategy;
    const identity = (async () =>
      typeof partition === 'function' ? partition({ request, event }) : partition)();
    // Whoever needs it reports the failure.
    identity.catch(() => {});
    event.waitUntil(
      new Promise<void>((release) => {
        this.#trip = {
          handler: this,
          strategy,
          epoch: cacheEpoch(),
          ticket: nextTicket(),
          identity,
          release,
        };
      }),
    );
    this.#leave = enter(this.#trip.ticket);
  }

  /** Asks the network, or takes the navigation preload. */
  fetch(input: RequestInfo | URL): Promise<Response> {
    return fetchFor(this.#trip, toRequest(input));
  }

  /** Fetches, and stores the answer in the background. With `share`, equivalent requests under way make one fetch. */
  async fetchAndCachePut(
    input: RequestInfo | URL,
    { share }: { share?: boolean } = {},
  ): Promise<Response> {
    const request = toRequest(input);
    const response = await fetchFor(this.#trip, request, share ? sendShared : undefined);
    if (!(share && this.#trip.joined))
      void this.waitUntil(this.cachePut(request, response.clone()));
    return response;
  }

  /** The stored response that suits this request, if any. `options` go over the strategy's. Never rejects. */
  cacheMatch(
    key: RequestInfo | URL,
    options?: MultiCacheQueryOptions,
  ): Promise<Response | undefined> {
    const { matchOptions, cacheName } = this.#trip.strategy;
    return read(this.#trip, toRequest(key), { ...matchOptions, cacheName, ...options });
  }

  /** Uses up `response`, and says whether it was stored. Never rejects. */
  cachePut(
    key: RequestInfo | URL,
    response: Response,
    cacheName: string = this.#trip.strategy.cacheName,
  ): Promise<boolean> {
    return write(this.#trip, toRequest(key), response, cacheName);
  }

  async getCacheKey(request: Request, mode: 'read' | 'write'): Promise<Request> {
    const key =
      this.#keys[mode].get(request) ??
      toRequest(
        await passThrough(this, 'cacheKeyWillBeUsed', request as RequestInfo, (value) => ({
          mode,
          request: toRequest(value),
          params: this.params,
        })),
      );
    this.#keys[mode].set(request, key);
    return key;
  }

  hasCallback(name: HookName): boolean {
    return this.#plugins.some(([plugin]) => plugin[name]);
  }

  async runCallbacks<Name extends HookName>(
    name: Name,
    argument: HookArgument<Name>,
  ): Promise<void> {
    for (const hook of this.iterateCallbacks(name)) await hook(argument);
  }

  /** Each plugin's hook of this name. It is given the plugin's `state`, and by default this request and event. */
  *iterateCallbacks<Name extends HookName>(
    name: Name,
  ): Generator<(argument: HookArgument<Name>) => ReturnType<NonNullable<Plugin[Name]>>> {
    for (const [plugin, state] of this.#plugins) {
      const hooks = plugin as Record<
        Name,
        (param: object) => ReturnType<NonNullable<Plugin[Name]>>
      >;
      if (plugin[name])
        yield (argument) =>
          hooks[name]({ request: this.request, event: this.event, ...argument, state });
    }
  }

  /** Keeps the worker alive for `promise`. */
  waitUntil<Value>(promise: Promise<Value>): Promise<Value> {
    // `doneWaiting` passes a failure on.
    Promise.resolve(promise).catch(() => {});
    this.#work.push(promise);
    return promise;
  }

  /** Waits for all that `waitUntil` was given, also meanwhile, and then rejects with the first failure. */
  async doneWaiting(): Promise<void> {
    for (const promise of this.#work) await Promise.allSettled([promise]);
    await Promise.all(this.#work.splice(0));
  }

  destroy(): void {
    this.#leave();
    this.#trip.release();
  }
}
