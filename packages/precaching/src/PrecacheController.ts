import {
  assert,
  logger,
  registerPrecacheKeys,
  type ManualHandlerCallbackOptions,
  type Plugin,
} from '@switchyard/core';
import { retireEarlier, type CleanupResult } from './earlier/retire';
import { shelfFor } from './earlier/Shelf';
import { installRelease, type InstallResult } from './install/installRelease';
import {
  addEntries,
  keyOf,
  manifests,
  resolveURL,
  type Manifest,
  type PrecacheEntry,
} from './manifest';
import { defaults, withOptions, type PrecacheOptions, type Settings } from './options';
import { PrecacheStrategy } from './PrecacheStrategy';
import { withLock, withoutPlugins } from './storage';

declare const self: ServiceWorkerGlobalScope;

export interface PrecacheControllerOptions extends PrecacheOptions {
  cacheName?: string | undefined;
  plugins?: Plugin[] | undefined;
  /** Whether a file that the cache has lost is fetched. The default is `true`. */
  fallbackToNetwork?: boolean | undefined;
}

function extend<Value>(event: ExtendableEvent, work: Promise<Value>): Promise<Value> {
  // The event reports a failure. A listener's result has nobody to handle it.
  work.catch(() => {});
  event.waitUntil(work);
  return work;
}

/** Holds a release's manifest, installs its files and retires those of earlier releases. */
export class PrecacheController {
  readonly strategy: PrecacheStrategy;
  #manifest: Manifest = new Map();
  #settings: Settings;

  constructor(options: PrecacheControllerOptions = {}) {
    const { cacheName, plugins, fallbackToNetwork } = options;
    this.#settings = withOptions(defaults, options);
    this.strategy = new PrecacheStrategy({ cacheName, plugins, fallbackToNetwork });
    manifests.set(this.strategy, this.#manifest);
    shelfFor(this.strategy.cacheName).manifests.push(this.#manifest);
    registerPrecacheKeys(this.strategy.cacheName, (url) => this.getCacheKeyForURL(url));
    this.install = this.install.bind(this);
    this.activate = this.activate.bind(this);
  }

  /** Adds entries, and listens for `install` and `activate`. */
  precache(entries: readonly (PrecacheEntry | string)[], options?: PrecacheOptions): void {
    const settings = withOptions(this.#settings, options);
    this.addToCacheList(entries);
    this.#settings = settings;
    // A listener that is there already is not added again.
    self.addEventListener('install', this.install);
    self.addEventListener('activate', this.activate);
  }

  /** Adds entries, for a worker that calls `install` and `activate` itself. */
  addToCacheList(entries: readonly (PrecacheEntry | string)[]): void {
    addEntries(this.#manifest, entries);
  }

  /** Stores the files that are new or changed, and keeps `event` open meanwhile. */
  install(event: ExtendableEvent): Promise<InstallResult> {
    return extend(
      event,
      withLock(this.strategy.cacheName, { mode: 'shared' }, async () => {
        const files = [...this.#manifest.values()];
        const result = await installRelease(this.strategy, files, this.#settings, event);
        if (__DEV__) logger.log('Precached:', result);
        return result;
      }),
    );
  }

  /** Deletes the files that no release needs, and keeps `event` open meanwhile. */
  activate(event: ExtendableEvent): Promise<CleanupResult> {
    return extend(event, retireEarlier(this.strategy.cacheName, this.#settings.keepReleases));
  }

  getURLsToCacheKeys(): Map<string, string> {
    return new Map([...this.#manifest].map(([url, file]) => [url, keyOf(file)]));
  }

  getCachedURLs(): string[] {
    return [...this.#manifest.keys()];
  }

  getCacheKeyForURL(url: string): string | undefined {
    const file = this.#manifest.get(resolveURL(url));
    return file && keyOf(file);
  }

  getIntegrityForCacheKey(cacheKey: string): string | undefined {
    return [...this.#manifest.values()].find((file) => file.integrity && keyOf(file) === cacheKey)
      ?.integrity;
  }

  /** This release's stored file for exactly this URL. No plugin runs, and storage trouble is a miss. */
  async matchPrecache(request: string | Request): Promise<Response | undefined> {
    const key = this.getCacheKeyForURL(request instanceof Request ? request.url : request);
    if (key) return withoutPlugins(this.strategy.cacheName, key, (gate) => gate.cacheMatch(key));
  }

  /** A handler that answers every request with one precached file, such as an app shell. */
  createHandlerBoundToURL(
    url: string,
  ): (
    options: Partial<ManualHandlerCallbackOptions> & { event: ExtendableEvent },
  ) => Promise<Response> {
    assert(
      this.getCacheKeyForURL(url),
      'non-precached-url',
      __DEV__ && `createHandlerBoundToURL: ${url} is not in the manifest. Precache it first.`,
      { url },
    );
    return (options) => this.strategy.handle({ ...options, request: resolveURL(url) });
  }
}
