import {
  registerQuotaErrorCallback,
  type Plugin,
  type PluginCallbackParam,
} from '@switchyard/core';
import { STORED_HEADER } from '@switchyard/core/internal';
import { keepAlive } from '../keepAlive';
import { entryURL } from './entryURL';
import { ledgerFor, type Ledger } from './Ledger';
import { isFresh, toLimits, type CacheExpirationOptions, type Limits } from './limits';
import { isBeingWritten, writes } from './writes';

export interface ExpirationPluginOptions extends CacheExpirationOptions {
  /** Deletes the whole cache when any write finds the quota full. */
  purgeOnQuotaError?: boolean | undefined;
}

// The longest that bookkeeping waits for a lull.
const AFTER_HIT_MS = 3000;
const AFTER_WRITE_MS = 50;

/** When a response was stored, at the earliest. 0 if there is no telling. */
async function storedAt(response: Response, ledger: Ledger, url: string): Promise<number> {
  const isNew = isBeingWritten(url);
  const date = Date.parse(response.headers.get('date') ?? '');
  const record = await ledger.find(url).catch((error: unknown) => {
    if (!date) throw error;
  });
  // Every other response that this plugin stored has the header, so this one may have lost its record.
  if (!response.status && (!record || record.guessed) && !isNew) return 0;
  return Math.min(record?.stored ?? Date.now(), date || Infinity);
}

/** Bounds a strategy's cache by number of entries and by age. */
export class ExpirationPlugin implements Plugin {
  #limits: Limits;
  #cacheNames = new Set<string>();

  constructor(options: ExpirationPluginOptions) {
    this.#limits = toLimits(options);
    if (options.purgeOnQuotaError) registerQuotaErrorCallback(() => this.deleteCacheAndMetadata());
  }

  async cachedResponseWillBeUsed({
    cacheName,
    cachedResponse,
    request,
    matchOptions,
    event,
  }: PluginCallbackParam['cachedResponseWillBeUsed']): Promise<Response | undefined> {
    const limits = this.#limits;
    const stamp = Number(cachedResponse?.headers.get(STORED_HEADER));
    // A search of all caches does not say which one it found the entry in.
    if (!cacheName) return !stamp || isFresh(stamp, limits) ? cachedResponse : undefined;
    const ledger = this.#ledger(cacheName);
    if (!cachedResponse) return;
    const findURL = async (): Promise<string> =>
      entryURL(
        (matchOptions?.ignoreSearch &&
          (await (await caches.open(cacheName)).keys(request, matchOptions)).at(-1)) ||
          request,
      );
    const isUsable =
      limits.ageMs === Infinity ||
      isFresh(stamp || (await storedAt(cachedResponse, ledger, await findURL())), limits);
    keepAlive(
      event,
      findURL().then((url) => {
        if (isUsable) ledger.note(url, 'hit');
        return ledger.sweepSoon(limits, AFTER_HIT_MS);
      }),
    );
    return isUsable ? cachedResponse : undefined;
  }

  cacheWillStore({ request, headers }: PluginCallbackParam['cacheWillStore']): void {
    writes.set(entryURL(request), Date.now());
    if (this.#limits.ageMs < Infinity) headers.set(STORED_HEADER, String(Date.now()));
  }

  cacheDidUpdate({ cacheName, request, event }: PluginCallbackParam['cacheDidUpdate']): void {
    const ledger = this.#ledger(cacheName);
    const url = entryURL(request);
    ledger.note(url, 'write');
    writes.delete(url);
    keepAlive(event, ledger.sweepSoon(this.#limits, AFTER_WRITE_MS));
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
        const ledger = ledgerFor(name);
        await ledger.inTurn(() => ledger.clear());
      }),
    );
  }

  #ledger(cacheName: string): Ledger {
    this.#cacheNames.add(cacheName);
    return ledgerFor(cacheName);
  }
}
