import type { ManualHandlerCallbackOptions, Plugin } from '@switchyard/core';
import type { CleanupResult } from './earlier/retire';
import type { InstallResult } from './install/installRelease';
import { keyOf, type PrecacheEntry } from './Manifest';
import { defaults, withOptions, type PrecacheOptions } from './options';
import { urlOf, type Precache } from './Precache';
import { PrecacheStrategy } from './PrecacheStrategy';

declare const self: ServiceWorkerGlobalScope;

export interface PrecacheControllerOptions extends PrecacheOptions {
  cacheName?: string | undefined;
  plugins?: Plugin[] | undefined;
  /** Whether a file that the cache has lost is fetched. The default is `true`. */
  fallbackToNetwork?: boolean | undefined;
}

/** Holds a release's manifest, installs its files and retires those of earlier releases. */
export class PrecacheController {
  readonly strategy: PrecacheStrategy;
  #precache: Precache;

  constructor(options?: PrecacheControllerOptions);
  /** @internal */
  constructor(options: PrecacheControllerOptions, strategy: PrecacheStrategy);
  constructor(options: PrecacheControllerOptions = {}, strategy?: PrecacheStrategy) {
    const { cacheName, plugins, fallbackToNetwork } = options;
    const settings = withOptions(strategy?._precache.settings ?? defaults, options);
    this.strategy = strategy ?? new PrecacheStrategy({ cacheName, plugins, fallbackToNetwork });
    this.#precache = this.strategy._precache;
    this.#precache.settings = settings;
    this.install = this.install.bind(this);
    this.activate = this.activate.bind(this);
  }

  /** Adds entries, and listens for `install` and `activate`. */
  precache(entries: readonly (PrecacheEntry | string)[], options?: PrecacheOptions): void {
    const settings = withOptions(this.#precache.settings, options);
    this.addToCacheList(entries);
    this.#precache.settings = settings;
    // A listener that is there already is not added again.
    self.addEventListener('install', this.install);
    self.addEventListener('activate', this.activate);
  }

  /** Adds entries, for a worker that calls `install` and `activate` itself. */
  addToCacheList(entries: readonly (PrecacheEntry | string)[]): void {
    this.#precache.add(entries);
  }

  /** Stores the files that are new or changed, and keeps `event` open meanwhile. */
  install(event: ExtendableEvent): Promise<InstallResult> {
    return this.#precache.install(event);
  }

  /** Deletes the files that no release needs, and keeps `event` open meanwhile. */
  activate(event: ExtendableEvent): Promise<CleanupResult> {
    return this.#precache.activate(event);
  }

  getURLsToCacheKeys(): Map<string, string> {
    return new Map([...this.#precache.manifest.files].map(([url, file]) => [url, keyOf(file)]));
  }

  getCachedURLs(): string[] {
    return [...this.#precache.manifest.files.keys()];
  }

  getCacheKeyForURL(url: string): string | undefined {
    return this.#precache.keyFor(url);
  }

  getIntegrityForCacheKey(cacheKey: string): string | undefined {
    const files = [...this.#precache.manifest.files.values()];
    return files.find((file) => file.integrity && keyOf(file) === cacheKey)?.integrity;
  }

  /** This release's stored file for this URL. No plugin runs, and storage trouble is a miss. */
  async matchPrecache(request: string | Request): Promise<Response | undefined> {
    return this.#precache.match(this.getCacheKeyForURL(urlOf(request)));
  }

  /** A handler that answers every request with one precached file, such as an app shell. */
  createHandlerBoundToURL(
    url: string,
  ): (
    options: Partial<ManualHandlerCallbackOptions> & { event: ExtendableEvent },
  ) => Promise<Response> {
    return this.#precache.handlerFor(url, this.getCacheKeyForURL(url));
  }
}
