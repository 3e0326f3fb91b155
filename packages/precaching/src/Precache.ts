import {
  assert,
  claimCache,
  logger,
  registerPrecacheKeys,
  type ManualHandlerCallbackOptions,
} from '@switchyard/core';
import { ignore, withoutFragment } from '@switchyard/core/internal';
import {
  read,
  send,
  type Call,
  type Exchange,
  type GateOptions,
  type Store,
} from '@switchyard/strategies/internal';
import { releaseIndexFor, type ReleaseIndex } from './earlier/ReleaseIndex';
import { dropUnused, retireEarlier, type CleanupResult } from './earlier/retire';
import { Failure } from './install/failure';
import { installRelease, type InstallResult, type WithExchange } from './install/installRelease';
import { keyOf, Manifest, resolveURL, type PrecacheEntry } from './Manifest';
import { defaults, type Settings } from './options';
import { precacheStore } from './precacheStore';
import { Restorer } from './restore/Restorer';
import { serve, type PrecacheParams, type Serving } from './serve';
import { withLock } from './storage';

/** What gives a precache its plugins and options: a `PrecacheStrategy`. Most workers have none. */
export interface PluginHost {
  handle(call: ManualHandlerCallbackOptions): Promise<Response>;
  /** Whether it answers just as a precache without one would. */
  isPlain(): boolean;
  /** Runs `task` among the plugins' hooks, and waits for all that they do. */
  run(call: Call, store: Store, task: (exchange: Exchange) => Promise<Response>): Promise<unknown>;
}

export type BoundHandler = (
  options: Partial<ManualHandlerCallbackOptions> & { event: ExtendableEvent },
) => Promise<Response>;

export const urlOf = (input: string | Request): string =>
  input instanceof Request ? input.url : input;

function extend<Value>(event: ExtendableEvent, work: Promise<Value>): Promise<Value> {
  // The event reports a failure. A listener's result has nobody to handle it.
  work.catch(ignore);
  event.waitUntil(work);
  return work;
}

/** A release's files in one cache: installs, serves and restores them, and retires earlier ones. */
export class Precache {
  readonly cacheName: string;
  readonly manifest: Manifest = new Manifest();
  readonly index: ReleaseIndex;
  settings: Settings = defaults;
  host: PluginHost | undefined;
  /** The install, in the run of the worker that does it. */
  installing: Promise<unknown> | undefined;
  #options: GateOptions;
  #restorer: Restorer;
  /** Hooks are given an event, and restoring has none of its own. */
  #lastEvent: ExtendableEvent | undefined;

  constructor(cacheName: string) {
    cacheName = String(cacheName);
    this.cacheName = cacheName;
    this.#options = { cacheName };
    this.index = releaseIndexFor(cacheName);
    this.index.manifests.push(this.manifest);
    this.#restorer = new Restorer(cacheName, this.manifest, this.#exchanges());
    claimCache(cacheName, 'precache');
    registerPrecacheKeys(cacheName, (url) => this.keyFor(url));
  }

  add(entries: readonly (PrecacheEntry | string)[]): void {
    this.manifest.add(entries);
    this.#restorer.checkIn();
  }

  readonly install = (event: ExtendableEvent): Promise<InstallResult> => {
    const { cacheName } = this;
    let dropping: Promise<void> | undefined;
    const makeRoom = (): Promise<void> => {
      dropping ??= dropUnused(cacheName);
      return dropping;
    };
    this.#lastEvent = event;
    const installing = withLock(cacheName, { mode: 'shared' }, async () => {
      const files = [...this.manifest.files.values()];
      const result = await installRelease(
        cacheName,
        files,
        this.settings,
        this.#exchanges(makeRoom),
      );
      if (__DEV__) logger.log('Precached:', result);
      return result;
    });
    this.installing = installing;
    return extend(event, installing);
  };

  readonly activate = (event: ExtendableEvent): Promise<CleanupResult> => {
    this.#lastEvent = event;
    const retiring = retireEarlier(this.cacheName, this.settings.keepReleases);
    void retiring.then(() => this.#restorer.checkIn());
    return extend(event, retiring);
  };

  keyFor(url: string): string | undefined {
    const file = this.manifest.find(resolveURL(url));
    return file && keyOf(file);
  }

  async match(key: string | undefined): Promise<Response | undefined> {
    if (!key) return undefined;
    // The mode that accepts every kind of response.
    const request = new Request(key, { mode: 'no-cors' });
    return read({ request, options: this.#options, store: precacheStore() }, request);
  }

  handle(call: Call): Promise<Response> {
    if (this.host) return this.host.handle(call);
    const { request, event } = call;
    const store = precacheStore();
    const exchange = { request, event, options: this.#options, store };
    return this.serve(exchange, call.params, {
      fallbackToNetwork: true,
      send: (missing) => send(exchange, missing),
      onMiss: (repairing) => repairing && event?.waitUntil(repairing),
    });
  }

  handlerFor(url: string, cacheKey: string | undefined): BoundHandler {
    assert(
      cacheKey,
      'non-precached-url',
      __DEV__ && `createHandlerBoundToURL: ${url} is not in the manifest. Precache it first.`,
      { url },
    );
    return (call) =>
      this.handle({
        ...call,
        request: new Request(resolveURL(url)),
        params: { ...(call.params as object), cacheKey },
      });
  }

  /** The entry that a route has chosen, or else this release's for the request's URL. */
  entryFor({ url }: Request, params: unknown): PrecacheParams {
    const given = { ...(params as PrecacheParams | undefined) };
    const file = given.cacheKey ? undefined : this.manifest.find(url);
    return file ? { cacheKey: keyOf(file), integrity: file.integrity } : given;
  }

  serve(
    exchange: Exchange,
    params: unknown,
    how: Pick<Serving, 'fallbackToNetwork' | 'send' | 'onMiss'>,
  ): Promise<Response> {
    const { request } = exchange;
    const {
      cacheKey = withoutFragment(request.url),
      integrity,
      pageURL,
    } = this.entryFor(request, params);
    const listed = this.manifest.find(request.url);
    // Any other answer is for another URL than the file's, and only a hash can show that it is the same.
    const file =
      listed && keyOf(listed) === cacheKey
        ? listed
        : { url: request.url, revision: cacheKey, integrity, optional: false };
    this.#lastEvent = exchange.event;
    const onMiss: Serving['onMiss'] = (repairing) => {
      this.#restorer.checkIn();
      how.onMiss(repairing);
    };
    return serve(exchange, { ...how, cacheKey, pageURL, file, onMiss });
  }

  #exchanges(makeRoom?: () => Promise<void>): WithExchange {
    return async (file, cache, task) => {
      const request = new Request(file.url, { cache });
      const store = precacheStore(makeRoom);
      const event = this.#lastEvent;
      if (!this.host || (!event && this.host.isPlain()))
        return task({ request, options: this.#options, store });
      const params = { cacheKey: keyOf(file), integrity: file.integrity };
      // Until a request comes, there is no event for the hooks.
      if (!event) throw new Failure({ url: file.url, reason: 'network' });
      return this.host.run({ request, event, params }, store, task);
    };
  }
}
