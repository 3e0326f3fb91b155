/** One object per plugin and request, passed to each of its hooks. */
export type PluginState = Record<string, unknown>;

interface HookParam {
  request: Request;
  event: ExtendableEvent;
  state: PluginState;
}

interface EntryParam extends HookParam {
  /**
   * The key in the cache, which has the entry's owner and time.
   * @internal
   */
  storageKey?: Request;
}

/** Each hook's argument. */
export interface PluginCallbackParam {
  handlerWillStart: HookParam;
  cacheKeyWillBeUsed: HookParam & { mode: 'read' | 'write'; params?: unknown };
  cachedResponseWillBeUsed: EntryParam & {
    cacheName: string;
    cachedResponse?: Response;
    matchOptions?: CacheQueryOptions;
    /**
     * The network has failed this request.
     * @internal
     */
    isLastResort?: boolean;
  };
  requestWillFetch: HookParam;
  fetchDidFail: HookParam & { error: Error; originalRequest: Request };
  fetchDidSucceed: HookParam & {
    response: Response;
    /** @internal */
    fetchOptions?: RequestInit;
  };
  cacheWillUpdate: HookParam & { response: Response };
  cacheWillStore: EntryParam & { headers: Headers };
  cacheDidUpdate: EntryParam & {
    cacheName: string;
    newResponse: Response;
    oldResponse?: Response | null;
  };
  storageDidFail: HookParam & { cacheName: string; error: Error; mode: 'read' | 'write' };
  handlerWillRespond: HookParam & { response: Response };
  handlerDidError: HookParam & { error: Error };
  handlerDidRespond: HookParam & { response?: Response };
  handlerDidComplete: HookParam & { response?: Response; error?: Error };
}

type Hook<Name extends keyof PluginCallbackParam, Result = unknown> = (
  param: PluginCallbackParam[Name],
) => Result | Promise<Result>;

type MaybeResponse = Response | null | undefined | void;

/** Workbox's twelve hooks, and `cacheWillStore` and `storageDidFail`. See docs/strategies.md. */
export interface Plugin {
  handlerWillStart?: Hook<'handlerWillStart'> | undefined;
  cacheKeyWillBeUsed?: Hook<'cacheKeyWillBeUsed', Request | string> | undefined;
  cachedResponseWillBeUsed?: Hook<'cachedResponseWillBeUsed', MaybeResponse> | undefined;
  requestWillFetch?: Hook<'requestWillFetch', Request> | undefined;
  fetchDidFail?: Hook<'fetchDidFail'> | undefined;
  fetchDidSucceed?: Hook<'fetchDidSucceed', Response> | undefined;
  cacheWillUpdate?: Hook<'cacheWillUpdate', MaybeResponse> | undefined;
  /** Headers set on `headers` are added to the stored copy, which is rebuilt for that. An opaque or redirected one gets none. */
  cacheWillStore?: Hook<'cacheWillStore'> | undefined;
  cacheDidUpdate?: Hook<'cacheDidUpdate'> | undefined;
  /** A cache read or write failed. The request goes on without it. */
  storageDidFail?: Hook<'storageDidFail'> | undefined;
  handlerWillRespond?: Hook<'handlerWillRespond', Response> | undefined;
  handlerDidError?: Hook<'handlerDidError', MaybeResponse> | undefined;
  handlerDidRespond?: Hook<'handlerDidRespond'> | undefined;
  handlerDidComplete?: Hook<'handlerDidComplete'> | undefined;
  /**
   * Puts the time on the key of an entry that is being stored.
   * @internal
   */
  stampKey?: ((key: Request, response: Response) => void) | undefined;
  /**
   * It may pass a copy as a last resort that it otherwise makes a miss.
   * @internal
   */
  hasLastResort?: boolean;
}
