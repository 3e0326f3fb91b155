import { assert, cacheNames, copyResponse, type Plugin } from '@switchyard/core';
import { discard, ignore } from '@switchyard/core/internal';
import { Strategy, type StrategyHandler, type StrategyOptions } from '@switchyard/strategies';
import { isStock } from '@switchyard/strategies/internal';
import { anyRevision } from './cacheKey';
import { createPrecache } from './createPrecache';
import { download, findIntact, storeOrFree } from './install/download';
import { Failure } from './install/failure';
import { StallWatch } from './install/StallWatch';
import type { PluginHost, Precache } from './Precache';
import { entryFor, keyRequest, paramsOf, serve } from './serve';
import { matchFile, putFile, type FileAccess } from './storage';

export interface PrecacheStrategyOptions extends Omit<StrategyOptions, 'partition'> {
  /** Whether a file that the cache has lost is fetched. The default is `true`. */
  fallbackToNetwork?: boolean | undefined;
}

/** The revision of `key`'s file that was stored last. */
async function latestRevision(cacheName: string, key: Request): Promise<Response | undefined> {
  if (!(await caches.has(cacheName))) return undefined;
  const cache = await caches.open(cacheName);
  const keys = await cache.keys(key, { ignoreSearch: true, ignoreVary: true });
  const last = keys.filter(({ url }) => anyRevision(url) === anyRevision(key.url)).at(-1);
  return last && cache.match(last);
}

/** The precache's access to cache and network, with the hooks of the handler's plugins around each step. */
function accessWithHooks(
  { cacheName, matchOptions, plugins }: Strategy,
  handler: StrategyHandler,
): FileAccess {
  const { hooks } = handler.context;
  const report = (mode: 'read' | 'write', error: unknown): Promise<undefined> =>
    hooks.storageFailed(mode, cacheName, error);

  async function match(given: Request): Promise<Response | undefined> {
    const key = await handler.getCacheKey(given, 'read');
    const stored = await matchFile(key, { ...matchOptions, cacheName }, handler);
    const chosen = await hooks.pass('cachedResponseWillBeUsed', stored, (value) => ({
      cacheName,
      request: key,
      storageKey: key,
      matchOptions,
      cachedResponse: value || undefined,
    }));
    return chosen || undefined;
  }

  async function put(given: string, response: Response): Promise<boolean> {
    const key = await handler.getCacheKey(new Request(given), 'write');
    const chosen = await hooks.responseToStore(response);
    if (!chosen) return false;
    const file = await hooks.withAddedHeaders(chosen, key, key);
    const isWatched = hooks.has('cacheDidUpdate');
    try {
      const oldResponse = isWatched
        ? await latestRevision(cacheName, key).catch((error) => report('write', error))
        : undefined;
      await putFile(cacheName, key.url, isWatched ? file.clone() : file);
      for (const hook of hooks.each('cacheDidUpdate'))
        await hook({
          cacheName,
          request: key,
          storageKey: key,
          oldResponse,
          newResponse: file.clone(),
        });
      return true;
    } finally {
      discard(file);
    }
  }

  return {
    // One is the strategy's own.
    hasPlugins: plugins.length > 1,
    match: (key) => match(key).catch((error) => report('read', error)),
    fetch: (request) => handler.fetch(request),
    put: (key, response) =>
      put(key, response).catch(async (error: unknown) => {
        await report('write', error);
        throw error;
      }),
  };
}

/** Runs one piece of an install or a restore between the hooks that surround a request. */
class TaskStrategy extends Strategy {
  protected readonly _handle: (request: Request, handler: StrategyHandler) => Promise<Response>;

  constructor({ cacheName, plugins, fetchOptions }: Strategy, handle: TaskStrategy['_handle']) {
    super({ cacheName, plugins, fetchOptions, partition: false });
    this._handle = handle;
  }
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
    const access = accessWithHooks(this, handler);
    if (event.type === 'install') return this.#install(access, request, params);
    const { cacheName } = this;
    const { url } = request;
    const onMiss = (): void =>
      assert(
        this.fallbackToNetwork,
        'missing-precache-entry',
        __DEV__ &&
          `${url} is not in ${cacheName}, and fallbackToNetwork is off. Add the file to the manifest, or turn that option on.`,
        { cacheName, url },
      );
    const waitUntil = (work: Promise<unknown>): unknown => handler.waitUntil(work);
    return serve(this._precache, { request, event, params }, access, waitUntil, onMiss);
  }

  async #install(access: FileAccess, request: Request, params: unknown): Promise<Response> {
    const { url } = request;
    const { cacheKey = url, integrity } = entryFor(this._precache, request, params);
    // Nothing says that its name is a hashed file's.
    const file = { url, revision: cacheKey, integrity };
    const precache = this._precache;
    const watch = new StallWatch();
    const attempt = {
      precache,
      access: { ...access, hasPlugins: true },
      file,
      key: cacheKey,
      watch,
    };
    const { response, hash, isStored } =
      (await findIntact(attempt)) ?? (await download(attempt, request));
    if (!isStored) await storeOrFree(attempt, response, hash);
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
      run: (file, request, task) => {
        const event = this._precache.lastEvent;
        if (!event && isPlain()) return undefined;
        // Until a request comes, there is no event for the hooks.
        if (!event) throw new Failure({ url: file.url, reason: 'network' });
        let attempt: Promise<Response> | undefined;
        const strategy = new TaskStrategy(this, (_, handler) => {
          attempt = task(accessWithHooks(this, handler), request);
          return attempt;
        });
        const [response, done] = strategy.handleAll({ request, event, params: paramsOf(file) });
        // `done` is awaited first.
        response.catch(ignore);
        // The task's own failure comes first, since a `handlerDidError` hook can hide it.
        return done.finally(() => attempt).then(() => response);
      },
    };
  }
}
