import {
  registerQuotaErrorCallback,
  type Plugin,
  type PluginCallbackParam,
} from '@switchyard/core';
import { keepAlive, stampTime, storedTime } from '@switchyard/core/internal';
import { bindHooks } from '../bindHooks';
import { recordURL } from './database';
import {
  expirationIndexFor,
  isBeingWritten,
  writes,
  type ExpirationIndex,
} from './ExpirationIndex';
import { isFresh, toLimits, type CacheExpirationOptions, type Limits } from './limits';

export interface ExpirationPluginOptions extends CacheExpirationOptions {
  /** For this long past `maxAgeSeconds` an entry is kept, and answers if the network fails. */
  staleIfErrorSeconds?: number | undefined;
  /** Deletes the whole cache when any write finds the quota full. */
  purgeOnQuotaError?: boolean | undefined;
}

type Hit = PluginCallbackParam['cachedResponseWillBeUsed'];

// The longest that bookkeeping waits for a lull.
const AFTER_HIT_MS = 3000;
const AFTER_WRITE_MS = 50;

/** When an entry that does not say so itself was stored, at the earliest. 0 if there is no telling. */
async function recordedTime(
  response: Response,
  index: ExpirationIndex,
  url: string,
): Promise<number> {
  const isNew = isBeingWritten(url);
  const date = Date.parse(response.headers.get('date') ?? '');
  const record = await index.find(url).catch((error: unknown) => {
    if (!date) throw error;
  });
  // An opaque entry has no `Date` to bound a guess.
  if (!response.status && (!record || record.guessed) && !isNew) return 0;
  return Math.min(record?.stored ?? Date.now(), date || Infinity);
}

/**
 * Limits how many entries a strategy's cache holds, and how old they may be. Give that strategy a
 * `cacheName` of its own.
 */
export class ExpirationPlugin implements Plugin {
  /** @internal */
  readonly stampKey: Plugin['stampKey'];
  /** @internal */
  readonly hasLastResort: boolean;
  #limits: Limits;
  #cacheNames = new Set<string>();

  constructor(options: ExpirationPluginOptions) {
    this.#limits = toLimits(options, options?.staleIfErrorSeconds ?? 0);
    this.stampKey = this.#limits.ageMs < Infinity ? stampTime : undefined;
    this.hasLastResort = this.#limits.staleMs > 0;
    bindHooks(this, [
      'cachedResponseWillBeUsed',
      'cacheWillStore',
      'cacheDidUpdate',
      'storageDidFail',
    ]);
    if (options?.purgeOnQuotaError) registerQuotaErrorCallback(() => this.deleteCacheAndMetadata());
  }

  async cachedResponseWillBeUsed(hit: Hit): Promise<Response | undefined> {
    const { cacheName, cachedResponse: copy, event, request, storageKey = request } = hit;
    const limits = this.#limits;
    // A search of all caches does not say which one it found the entry in.
    const index = cacheName ? this.#index(cacheName) : undefined;
    if (!copy) return undefined;

    const ageMs = limits.ageMs + (hit.isLastResort ? limits.staleMs : 0);
    let isUsable = true;
    if (ageMs < Infinity) {
      let time = storedTime(storageKey, copy, ageMs);
      if (!time && index) time = await recordedTime(copy, index, recordURL(storageKey));
      isUsable = (!time && !index) || isFresh(time, { ageMs });
    }
    if (index) {
      if (isUsable) index.note(recordURL(storageKey), 'hit');
      keepAlive(event, index.sweepSoon(limits, AFTER_HIT_MS));
    }
    return isUsable ? copy : undefined;
  }

  cacheWillStore(write: PluginCallbackParam['cacheWillStore']): void {
    writes.set(recordURL(write.storageKey ?? write.request), Date.now());
  }

  cacheDidUpdate(update: PluginCallbackParam['cacheDidUpdate']): void {
    const { cacheName, request, storageKey = request, event } = update;
    const index = this.#index(cacheName);
    const url = recordURL(storageKey);
    index.note(url, 'write');
    writes.delete(url);
    keepAlive(event, index.sweepSoon(this.#limits, AFTER_WRITE_MS));
  }

  /** The write that finds the quota full may be the first that this plugin hears of its cache. */
  storageDidFail({ cacheName }: PluginCallbackParam['storageDidFail']): void {
    this.#cacheNames.add(cacheName);
  }

  /** Deletes each cache that this plugin has served since the worker started, and its records. */
  async deleteCacheAndMetadata(): Promise<void> {
    await Promise.all(
      [...this.#cacheNames].map(async (name) => {
        await caches.delete(name);
        const index = expirationIndexFor(name);
        await index.queue.run(() => index.clear());
      }),
    );
  }

  #index(cacheName: string): ExpirationIndex {
    this.#cacheNames.add(cacheName);
    return expirationIndexFor(cacheName);
  }
}
