import {
  assert,
  cacheNames,
  clientsClaim,
  logger,
  setCacheNameDetails,
  type RouteHandler,
  type RouteHandlerCallback,
} from '@switchyard/core';
import { trackWrite, withoutFragment } from '@switchyard/core/internal';
import {
  cleanupOutdatedCaches,
  PrecacheController,
  PrecacheRoute,
  type InstallResult,
  type PrecacheEntry,
  type PrecacheStrategy,
} from '@switchyard/precaching';
import {
  enableNavigationPreload,
  NavigationRoute,
  RegExpRoute,
  Route,
  Router,
  useStaticRouting,
  type MethodName,
  type StaticRoute,
} from '@switchyard/routing';
import { disableDevLogs } from './disableDevLogs';
import type { PrecacheOptions, RuntimeCaching, SerwistOptions } from './options';
import { PrecacheFallbackPlugin, withFallbacks } from './fallbacks';
import { withURLPattern } from './urlPattern/withURLPattern';

declare const self: ServiceWorkerGlobalScope;

function setUpLifecycle(options: SerwistOptions): void {
  if (options.navigationPreload) enableNavigationPreload();
  if (options.clientsClaim) clientsClaim();
  if (options.skipWaiting) void self.skipWaiting();
  self.addEventListener('message', ({ data }) => {
    if (data?.type === 'SKIP_WAITING') void self.skipWaiting();
  });
}

/**
 * Sets up a whole worker from one object of options, as Serwist's class of this name does. It
 * handles no event until you call `addEventListeners()`.
 */
export class Serwist extends Router {
  #precache: PrecacheController;
  /** Until they are handed to static routing. */
  #rules: { staticRoutes: StaticRoute[]; compile: boolean } | undefined;

  constructor(options: SerwistOptions = {}) {
    super();
    const { precacheOptions, fallbacks, runtimeCaching = [] } = options;
    assert(
      Array.isArray(runtimeCaching),
      'invalid-option',
      __DEV__ && 'Serwist: "runtimeCaching" must be an array of {matcher, handler}.',
      { option: 'runtimeCaching' },
    );
    if (options.disableDevLogs) disableDevLogs();
    if (__DEV__ && options.offlineAnalyticsConfig)
      logger.warn('Serwist: "offlineAnalyticsConfig" has no effect. Use a BackgroundSyncPlugin.');

    // Under Serwist's names, a site that moves over downloads nothing again.
    if (cacheNames.prefix === 'workbox') setCacheNameDetails({ prefix: 'serwist' });
    this.#precache = new PrecacheController({ ...precacheOptions });
    setCacheNameDetails({ prefix: options.cacheId });
    if (options.importScripts?.length) importScripts(...options.importScripts);
    setUpLifecycle(options);
    this.addToPrecacheList(options.precacheEntries ?? []);
    this.#routePrecache({ ...precacheOptions });

    const plugin =
      fallbacks && new PrecacheFallbackPlugin({ fallbackUrls: fallbacks.entries, serwist: this });
    for (const { matcher, handler, method } of runtimeCaching as RuntimeCaching[])
      this.registerCapture(matcher, plugin ? withFallbacks(handler, plugin) : handler, method);

    const staticRoutes = [options.staticRoutes ?? [], options.requestRules ?? []].flat();
    const compile = Boolean(options.staticRouting);
    if (staticRoutes.length || compile) {
      this.#rules = { staticRoutes, compile };
      // For a worker that calls `handleFetch` itself. Rules hold for every router, and this one has no route.
      queueMicrotask(() => this.#useRules(new Router()));
    }
  }

  get precacheStrategy(): PrecacheStrategy {
    return this.#precache.strategy;
  }

  /** Listens for `install`, `activate`, `fetch` and `CACHE_URLS`, after the listeners added so far. */
  addEventListeners(): void {
    self.addEventListener('install', this.handleInstall);
    self.addEventListener('activate', this.handleActivate);
    this.addFetchListener();
    this.addCacheListener();
    this.#useRules(this);
  }

  // These four are for a worker that adds the listeners itself.

  readonly handleInstall = (event: ExtendableEvent): Promise<InstallResult> =>
    this.#precache.install(event);

  readonly handleActivate = async (
    event: ExtendableEvent,
  ): Promise<{ deletedCacheRequests: string[] }> => {
    const { deletedURLs } = await this.#precache.activate(event);
    return { deletedCacheRequests: deletedURLs };
  };

  readonly handleFetch = (event: FetchEvent): void => {
    const response = this.handleRequest({ request: event.request, event });
    if (response) event.respondWith(response.catch(() => Response.error()));
    trackWrite(event.request, response);
  };

  readonly handleCache = (event: ExtendableMessageEvent): void => {
    if (event.data?.type !== 'CACHE_URLS') return;
    const entries: (string | [string, RequestInit?])[] = event.data.payload.urlsToCache;
    const answers = entries.map(async (entry) => {
      const request = typeof entry === 'string' ? new Request(entry) : new Request(...entry);
      return this.handleRequest({ request, event });
    });
    const reply = (isDone: boolean): void => event.ports[0]?.postMessage(isDone);
    event.waitUntil(
      Promise.all(answers).then(
        () => reply(true),
        () => reply(false),
      ),
    );
  };

  /** Adds a route at the end. A string is one exact URL. */
  registerCapture(
    capture: RuntimeCaching['matcher'] | Route,
    handler?: RouteHandler,
    method?: MethodName,
  ): Route {
    let route = capture as Route;
    if (typeof capture === 'function') route = new Route(capture, handler!, method);
    else if (capture instanceof RegExp) route = new RegExpRoute(capture, handler!, method);
    else if (typeof capture === 'string') {
      const { href } = new URL(capture, location.href);
      const match = ({ url }: { url: URL }): boolean =>
        [url.href, withoutFragment(url.href)].includes(href);
      route = new Route(match, handler!, method);
    }
    this.registerRoute(route);
    return route;
  }

  addToPrecacheList(entries: readonly (PrecacheEntry | string)[]): void {
    this.#precache.addToCacheList(entries);
  }

  /** This release's stored file for exactly this URL. */
  matchPrecache(request: string | Request): Promise<Response | undefined> {
    return this.#precache.matchPrecache(request);
  }

  /** A handler that answers every request with one precached file. */
  createHandlerBoundToUrl(url: string): RouteHandlerCallback {
    return this.#precache.createHandlerBoundToURL(url);
  }

  getUrlsToPrecacheKeys(): Map<string, string> {
    return this.#precache.getURLsToCacheKeys();
  }

  getPrecachedUrls(): string[] {
    return this.#precache.getCachedURLs();
  }

  getPrecacheKeyForUrl(url: string): string | undefined {
    return this.#precache.getCacheKeyForURL(url);
  }

  getIntegrityForPrecacheKey(cacheKey: string): string | undefined {
    return this.#precache.getIntegrityForCacheKey(cacheKey);
  }

  #routePrecache(options: PrecacheOptions): void {
    if (options.fetchOptions) this.precacheStrategy.fetchOptions = options.fetchOptions;
    if (options.cleanupOutdatedCaches) cleanupOutdatedCaches();
    const { directoryIndex, ignoreURLParametersMatching, cleanURLs } = options;
    const { urlManipulation, earlierURLsMatching } = options;
    this.registerRoute(
      new PrecacheRoute(this.#precache, {
        directoryIndex,
        ignoreURLParametersMatching,
        cleanURLs,
        urlManipulation,
        earlierURLsMatching,
      }),
    );
    if (!options.navigateFallback) return;
    this.registerRoute(
      new NavigationRoute(this.createHandlerBoundToUrl(options.navigateFallback), {
        allowlist: options.navigateFallbackAllowlist,
        denylist: options.navigateFallbackDenylist,
      }),
    );
  }

  #useRules(router: Router): void {
    const rules = this.#rules;
    this.#rules = undefined;
    if (rules) withURLPattern(() => useStaticRouting({ router, ...rules }));
  }
}
