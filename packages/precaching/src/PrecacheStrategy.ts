import { cacheNames, copyResponse, type Plugin } from '@switchyard/core';
import { Strategy, type StrategyHandler, type StrategyOptions } from '@switchyard/strategies';
import {
  Background,
  Hooks,
  isStock,
  respond,
  sendInTime,
  type Exchange,
} from '@switchyard/strategies/internal';
import { download } from './install/download';
import { findIntact, store } from './install/installFile';
import { StallWatch } from './install/StallWatch';
import { defaults } from './options';
import { Precache, type PluginHost } from './Precache';
import { precacheStore } from './precacheStore';
import { keyRequest } from './serve';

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
    precache: Precache = new Precache(options.cacheName || cacheNames.precache),
  ) {
    super({ ...options, cacheName: precache.cacheName, partition: false });
    this.fallbackToNetwork = options.fallbackToNetwork !== false;
    this._precache = precache;
    precache.host = this.#asHost();

    // For a subclass, whose `handler.cacheMatch(request)` must find the file's revision.
    const own: Plugin = {
      cacheKeyWillBeUsed: ({ request, params }) =>
        keyRequest(request, precache.entryFor(request, params).cacheKey),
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
    const exchange = { ...handler.exchange, request, store: precacheStore() };
    if (event.type === 'install') return this.#install(exchange, params);
    return this._precache.serve(exchange, params, {
      fallbackToNetwork: this.fallbackToNetwork,
      send: (missing) => sendInTime(handler.exchange, missing),
      onMiss: (repairing) => repairing && void handler.waitUntil(repairing),
    });
  }

  async #install(exchange: Exchange, params: unknown): Promise<Response> {
    const { url } = exchange.request;
    const { cacheKey = url, integrity } = this._precache.entryFor(exchange.request, params);
    // Nothing says that its name is a hashed file's.
    const file = { url, revision: cacheKey, integrity, optional: false };
    const stored = await findIntact(exchange, file, cacheKey);
    if (stored) return stored;
    const watch = new StallWatch(defaults.stallSeconds);
    const response = await download(exchange, file, watch);
    await store(exchange, file, response, watch, cacheKey);
    return response;
  }

  #asHost(): PluginHost {
    return {
      handle: (call) => this.handle(call),
      isPlain: () =>
        isStock(this, Strategy) &&
        // Its own.
        this.plugins.length === 1 &&
        this.fallbackToNetwork &&
        !(this.matchOptions || this.fetchOptions || this.networkDeadlineSeconds),
      run: (call, precached, task) => {
        const hooks = new Hooks(this.plugins, call);
        const background = new Background(call.event);
        const exchange = { ...call, options: this, store: precached, hooks, background };
        const [response, done] = respond(exchange, () => task(exchange), background.release);
        return done.then(() => response);
      },
    };
  }
}
