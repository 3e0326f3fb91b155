import { assert, cacheNames, copyResponse, freeStorage, type Plugin } from '@switchyard/core';
import { Strategy, type StrategyHandler, type StrategyOptions } from '@switchyard/strategies';
import {
  Background,
  Hooks,
  isStock,
  respond,
  sendInTime,
  type Exchange,
} from '@switchyard/strategies/internal';
import { createPrecache } from './createPrecache';
import { download } from './install/download';
import { Failure } from './install/failure';
import { findIntact, store } from './install/installFile';
import { StallWatch } from './install/StallWatch';
import type { PluginHost, Precache } from './Precache';
import { storeForPlugins } from './precacheStore';
import { entryFor, keyRequest, paramsOf, serve } from './serve';

export interface PrecacheStrategyOptions extends Omit<StrategyOptions, 'partition'> {
  /** Whether a file that the cache has lost is fetched. The default is `true`. */
  fallbackToNetwork?: boolean | undefined;
}

/** In an install event, stores the file. In any other, answers with it. */
export class PrecacheStrategy extends Strategy {
  /** Workbox's name for a plugin that refuses an error status. This strategy does that by itself. */
  static get defaultPrecacheCacheabilityPlugin(): Plugin {
    return { cacheWillUpdate: ({ response }) => (response.status < 400 ? response : null) };
  }

  /** Workbox's name for a plugin that stores a redirected response as a plain copy. */
  static get copyRedirectedCacheableResponsesPlugin(): Plugin {
    return {
      cacheWillUpdate: ({ response }) => (response.redirected ? copyResponse(response) : response),
    };
  }

  readonly fallbackToNetwork: boolean;
  /** @internal */
  readonly _precache: Precache;

  constructor(options?: PrecacheStrategyOptions);
  /** @internal */
  constructor(options: PrecacheStrategyOptions | undefined, precache: Precache);
  constructor(
    options: PrecacheStrategyOptions = {},
    precache: Precache = createPrecache(options.cacheName || cacheNames.precache),
  ) {
    super({ ...options, cacheName: precache.cacheName, partition: false });
    this.fallbackToNetwork = options.fallbackToNetwork !== false;
    this._precache = precache;
    precache.host = this.#asHost();

    // For a subclass, whose `handler.cacheMatch(request)` must find the file's revision.
    const own: Plugin = {
      cacheKeyWillBeUsed: ({ request, params }) =>
        keyRequest(request, entryFor(precache, request, params).cacheKey),
      cacheWillUpdate: ({ response }) =>
        response.status < 400 ||
        this.plugins.some((other) => other !== own && other.cacheWillUpdate)
          ? response
          : null,
    };
    this.plugins.push(own);
  }

  protected async _handle(request: Request, handler: StrategyHandler): Promise<Response> {
    const { event, params } = handler;
    const exchange = { ...handler.exchange, request, store: storeForPlugins(freeStorage) };
    if (event.type === 'install') return this.#install(exchange, params);
    const { cacheName } = this;
    const { url } = request;
    return serve(this._precache, exchange, params, {
      send: (missing) => sendInTime(handler.exchange, missing),
      waitUntil: (work) => handler.waitUntil(work),
      beforeFallback: () =>
        assert(
          this.fallbackToNetwork,
          'missing-precache-entry',
          __DEV__ && `${url} is not in ${cacheName}, and fallbackToNetwork is off.`,
          { cacheName, url },
        ),
    });
  }

  async #install(exchange: Exchange, params: unknown): Promise<Response> {
    const { url } = exchange.request;
    const { cacheKey = url, integrity } = entryFor(this._precache, exchange.request, params);
    // Nothing says that its name is a hashed file's.
    const file = { url, revision: cacheKey, integrity };
    const stored = await findIntact(exchange, file, cacheKey);
    if (stored) return stored;
    const watch = new StallWatch();
    const response = await download(exchange, file, watch);
    await store(exchange, file, response, watch, cacheKey);
    return response;
  }

  #asHost(): PluginHost {
    const isPlain = (): boolean =>
      isStock(this, Strategy) &&
      // Its own.
      this.plugins.length === 1 &&
      this.fallbackToNetwork &&
      !(this.matchOptions || this.fetchOptions || this.networkDeadlineSeconds);
    return {
      handle: (call) => this.handle(call),
      isPlain,
      run: (file, request, task, makeRoom) => {
        const event = this._precache.lastEvent;
        if (!event && isPlain()) return undefined;
        // Until a request comes, there is no event for the hooks.
        if (!event) throw new Failure({ url: file.url, reason: 'network' });
        const call = { request, event, params: paramsOf(file) };
        const hooks = new Hooks(this.plugins, call);
        const background = new Background(event);
        const exchange = {
          ...call,
          options: this,
          store: storeForPlugins(makeRoom),
          hooks,
          background,
        };
        let attempt: Promise<Response> | undefined;
        const start = (): Promise<Response> => {
          attempt = task(exchange);
          return attempt;
        };
        const [response, done] = respond(exchange, start, background.release);
        // The task's own failure comes first, since a `handlerDidError` hook can hide it.
        return done.finally(() => attempt).then(() => response);
      },
    };
  }
}
