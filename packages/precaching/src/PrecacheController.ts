import type { ManualHandlerCallbackOptions, Plugin } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import { checkEntries } from './checkEntries';
import { toInstallResult, type InstallResult } from './install/installFiles';
import { handlerFor, keyFor, matchKey, urlOf } from './lookUp';
import { keyOf, type PrecacheEntry } from './Manifest';
import { defaults, withOptions, type PrecacheOptions } from './options';
import type { Precache } from './Precache';
import { PrecacheStrategy } from './PrecacheStrategy';

declare const self: ServiceWorkerGlobalScope;

export interface PrecacheControllerOptions extends PrecacheOptions {
  cacheName?: string | undefined;
  plugins?: Plugin[] | undefined;
  /** Whether a file that the cache has lost is fetched. The default is `true`. */
  fallbackToNetwork?: boolean | undefined;
}

export interface CleanupResult {
  deletedURLs: string[];
  /** The same list, under the name in Workbox's types. */
  deletedCacheRequests: string[];
}

/** The event lasts until the caller has the result, who can then extend it further. */
function extend<Value>(event: ExtendableEvent, result: Promise<Value>): Promise<Value> {
  // The event reports a failure. A listener's result has nobody to handle it.
  result.catch(ignore);
  event.waitUntil(result);
  return result;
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
    this.#precache.add(checkEntries(entries));
  }

  /** Stores the files that are new or changed, and keeps `event` open meanwhile. */
  install(event: ExtendableEvent): Promise<InstallResult> {
    return extend(event, this.#precache.install(event).then(toInstallResult));
  }

  /** Deletes the files that no release needs, and keeps `event` open meanwhile. */
  activate(event: ExtendableEvent): Promise<CleanupResult> {
    const deleting = this.#precache.activate(event);
    return extend(
      event,
      deleting.then((deletedURLs) => ({ deletedURLs, deletedCacheRequests: deletedURLs })),
    );
  }

  getURLsToCacheKeys(): Map<string, string> {
    return new Map([...this.#precache.manifest.files].map(([url, file]) => [url, keyOf(file)]));
  }

  getCachedURLs(): string[] {
    return [...this.#precache.manifest.files.keys()];
  }

  getCacheKeyForURL(url: string): string | undefined {
    return keyFor(this.#precache, url);
  }

  getIntegrityForCacheKey(cacheKey: string): string | undefined {
    const files = [...this.#precache.manifest.files.values()];
    return files.find((file) => file.integrity && keyOf(file) === cacheKey)?.integrity;
  }

  /** This release's stored file for this URL. No plugin runs, and storage trouble is a miss. */
  async matchPrecache(request: string | Request): Promise<Response | undefined> {
    return matchKey(this.#precache, this.getCacheKeyForURL(urlOf(request)));
  }

  /** A handler that answers every request with one precached file, such as an app shell. */
  createHandlerBoundToURL(
    url: string,
  ): (
    options: Partial<ManualHandlerCallbackOptions> & { event: ExtendableEvent },
  ) => Promise<Response> {
    return handlerFor(this.#precache, url, this.getCacheKeyForURL(url));
  }
}
