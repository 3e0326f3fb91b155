// The names under which a worker written for Workbox imports the plugin types.
import type { Plugin, PluginCallbackParam, PluginState } from './plugin';

export type WorkboxPlugin = Plugin;
export type WorkboxPluginCallbackParam = PluginCallbackParam;
export type MapLikeObject = PluginState;

type Callback<Name extends keyof Plugin> = NonNullable<Plugin[Name]>;

export type CacheDidUpdateCallback = Callback<'cacheDidUpdate'>;
export type CacheDidUpdateCallbackParam = PluginCallbackParam['cacheDidUpdate'];
export type CachedResponseWillBeUsedCallback = Callback<'cachedResponseWillBeUsed'>;
export type CachedResponseWillBeUsedCallbackParam = PluginCallbackParam['cachedResponseWillBeUsed'];
export type CacheKeyWillBeUsedCallback = Callback<'cacheKeyWillBeUsed'>;
export type CacheKeyWillBeUsedCallbackParam = PluginCallbackParam['cacheKeyWillBeUsed'];
export type CacheWillUpdateCallback = Callback<'cacheWillUpdate'>;
export type CacheWillUpdateCallbackParam = PluginCallbackParam['cacheWillUpdate'];
export type FetchDidFailCallback = Callback<'fetchDidFail'>;
export type FetchDidFailCallbackParam = PluginCallbackParam['fetchDidFail'];
export type FetchDidSucceedCallback = Callback<'fetchDidSucceed'>;
export type FetchDidSucceedCallbackParam = PluginCallbackParam['fetchDidSucceed'];
export type HandlerDidCompleteCallback = Callback<'handlerDidComplete'>;
export type HandlerDidCompleteCallbackParam = PluginCallbackParam['handlerDidComplete'];
export type HandlerDidErrorCallback = Callback<'handlerDidError'>;
export type HandlerDidErrorCallbackParam = PluginCallbackParam['handlerDidError'];
export type HandlerDidRespondCallback = Callback<'handlerDidRespond'>;
export type HandlerDidRespondCallbackParam = PluginCallbackParam['handlerDidRespond'];
export type HandlerWillRespondCallback = Callback<'handlerWillRespond'>;
export type HandlerWillRespondCallbackParam = PluginCallbackParam['handlerWillRespond'];
export type HandlerWillStartCallback = Callback<'handlerWillStart'>;
export type HandlerWillStartCallbackParam = PluginCallbackParam['handlerWillStart'];
export type RequestWillFetchCallback = Callback<'requestWillFetch'>;
export type RequestWillFetchCallbackParam = PluginCallbackParam['requestWillFetch'];
