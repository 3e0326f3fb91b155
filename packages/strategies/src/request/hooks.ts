import {
  logger,
  SwitchyardError,
  type Plugin,
  type PluginCallbackParam,
  type PluginState,
} from '@switchyard/core';
import { rebuild } from '@switchyard/core/internal';

export const toRequest = (input: RequestInfo | URL): Request =>
  input instanceof Request ? input : new Request(input);

/**
 * A request to hand on, leaving this one's body readable. The event's own GET goes as it is:
 * Chromium may have sent it already, and would send a clone again.
 */
export const handOn = (request: Request, event: ExtendableEvent | undefined): Request =>
  request.method === 'GET' && request === (event as FetchEvent | undefined)?.request
    ? request
    : request.clone();

export type HookName = keyof PluginCallbackParam;

/** A hook's argument as its caller gives it. Each plugin's `state` is added for it. */
export type HookArgument<Name extends HookName> = {
  [Key in keyof Omit<PluginCallbackParam[Name], 'state' | 'request' | 'event'>]:
    PluginCallbackParam[Name][Key] | undefined;
} & { request?: Request; event?: ExtendableEvent };

export type BoundHook<Name extends HookName> = (
  argument: HookArgument<Name>,
) => ReturnType<NonNullable<Plugin[Name]>>;

/** The request that a handler was given. */
export interface Call {
  request: Request;
  event: ExtendableEvent;
  params?: unknown;
  /** A `StrategyHandler`'s, which the app may have overridden. */
  getCacheKey?(request: Request, mode: 'read' | 'write'): Promise<Request>;
}

/** Runs the plugins' hooks for one request. */
export class Hooks {
  readonly call: Call;
  #plugins: [Plugin, PluginState][];
  #keys = { read: new Map<Request, Request>(), write: new Map<Request, Request>() };

  constructor(plugins: readonly Plugin[], call: Call) {
    this.call = call;
    this.#plugins = plugins.map((plugin) => [plugin, {}]);
  }

  /** The first plugin's member of this name. */
  find<Name extends keyof Plugin>(name: Name): Plugin[Name] | undefined {
    return this.#plugins.find(([plugin]) => plugin[name])?.[0][name];
  }

  has(name: keyof Plugin): boolean {
    return !!this.find(name);
  }

  /** Each plugin's hook of this name. It is given the plugin's `state`, and by default this request and event. */
  *each<Name extends HookName>(name: Name): Generator<BoundHook<Name>> {
    const { request, event } = this.call;
    for (const [plugin, state] of this.#plugins) {
      if (typeof plugin[name] !== 'function') continue;
      const hooks = plugin as Record<Name, (param: object) => ReturnType<BoundHook<Name>>>;
      yield (argument) => hooks[name]({ request, event, ...argument, state });
    }
  }

  async run<Name extends HookName>(name: Name, argument: HookArgument<Name>): Promise<void> {
    for (const hook of this.each(name)) await hook(argument);
  }

  /** Passes `value` through each plugin's hook in turn. `toArgument` says where the hook gets it. */
  async pass<Name extends HookName, Value>(
    name: Name,
    value: Value,
    toArgument: (value: Value) => HookArgument<Name>,
  ): Promise<Value> {
    for (const hook of this.each(name)) value = (await hook(toArgument(value))) as Value;
    return value;
  }

  cacheKey(request: Request, mode: 'read' | 'write'): Promise<Request> {
    return this.call.getCacheKey?.(request, mode) ?? this.pluginsCacheKey(request, mode);
  }

  async pluginsCacheKey(request: Request, mode: 'read' | 'write'): Promise<Request> {
    const known = this.#keys[mode].get(request);
    if (known) return known;
    const chosen = await this.pass('cacheKeyWillBeUsed', request as RequestInfo, (value) => ({
      mode,
      request: toRequest(value),
      params: this.call.params,
    }));
    const key = toRequest(chosen);
    this.#keys[mode].set(request, key);
    return key;
  }

  /** The request as the plugins want it sent. */
  requestToSend(request: Request): Promise<Request> {
    return this.pass('requestWillFetch', request, (value) => ({
      request: handOn(value, this.call.event),
    })).catch((error: unknown) => {
      throw new SwitchyardError(
        'plugin-error-request-will-fetch',
        { error },
        __DEV__ &&
          `A requestWillFetch hook threw, so ${request.url} was not fetched. ${String(error)}`,
      );
    });
  }

  async fetchFailed(error: Error, original: Request, sent: Request): Promise<void> {
    for (const hook of this.each('fetchDidFail'))
      await hook({ error, originalRequest: original.clone(), request: sent.clone() });
  }

  /** What the plugins want stored in place of `response`, if anything. */
  async responseToStore(response: Response): Promise<Response | undefined> {
    for (const hook of this.each('cacheWillUpdate')) {
      const chosen = await hook({ response });
      if (!chosen) return undefined;
      response = chosen;
    }
    return response;
  }

  /** `response`, rebuilt if a plugin has headers to add to the stored copy. */
  async withAddedHeaders(response: Response, key: Request, storageKey: Request): Promise<Response> {
    const added = new Headers();
    await this.run('cacheWillStore', { request: key, storageKey, headers: added });
    // An opaque response cannot be rebuilt, and a redirected one would lose its final URL.
    if (!response.status || response.redirected || ![...added].length) return response;
    const headers = new Headers(response.headers);
    added.forEach((value, name) => headers.set(name, value));
    return rebuild(response, headers);
  }

  /** All that a storage error leads to. Never rejects. */
  async storageFailed(
    mode: 'read' | 'write',
    cacheName: string | undefined,
    error: unknown,
  ): Promise<undefined> {
    if (__DEV__) logger.warn(`Could not ${mode} the cache for`, this.call.request.url, error);
    await this.run('storageDidFail', { cacheName, mode, error: error as Error }).catch(
      (thrown: unknown) => {
        if (__DEV__) logger.error('A storageDidFail hook threw:', thrown);
      },
    );
  }
}
