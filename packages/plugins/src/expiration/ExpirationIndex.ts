import { cacheEpoch, logger } from '@switchyard/core';
import { ignore, resultOf, SerialQueue } from '@switchyard/core/internal';
import {
  moveWorkboxRecords,
  reconcile,
  recordURL,
  TICK,
  transact,
  within,
  type EntryRecord,
} from './database';
import type { Limits } from './limits';

/** What has happened to an entry since its record was saved. */
type Note = Pick<EntryRecord, 'used'> & Partial<Pick<EntryRecord, 'stored'>>;

/** Listing a cache is slow, so a large one is listed less often: about this many keys per write. */
const KEYS_PER_WRITE = 100;

/** A batch waits for a pause this long, so that it does not compete with a page's burst of hits. */
const LULL_MS = 200;

/** Keeps one cache's records, and deletes the entries that are past its limits. */
export class ExpirationIndex {
  /** `save`, `sweep` and `clear` take turns here. */
  readonly queue: SerialQueue = new SerialQueue();
  #name: string;
  #lastUse = 0;
  #unsaved = new Map<string, Note>();
  #epoch = 0;
  #batch: Promise<void> | undefined;
  #startBatch!: () => void;
  #lull: number | undefined;
  #moving: Promise<void> | undefined;
  /** The number of records may be over the limit, which a new release can also have lowered. */
  #mustCount = true;
  /** Writes and unknown entries since the cache was last listed. */
  #changes = 0;
  /** How many keys it had then. */
  #listed: number | undefined;

  constructor(name: string) {
    this.#name = name;
  }

  /** What is still to be saved. A logout drops it, so that no erased URL comes back. */
  get #notes(): Map<string, Note> {
    if (this.#epoch !== cacheEpoch()) this.#unsaved.clear();
    this.#epoch = cacheEpoch();
    return this.#unsaved;
  }

  note(url: string, what: 'hit' | 'write'): void {
    const now = Date.now();
    const stored = what === 'write' ? now : this.#notes.get(url)?.stored;
    this.#lastUse = Math.max(now, this.#lastUse + TICK);
    this.#notes.set(url, stored ? { used: this.#lastUse, stored } : { used: this.#lastUse });
  }

  /** When an entry was stored, if that is on record. */
  async find(url: string): Promise<Pick<EntryRecord, 'stored' | 'guessed'> | undefined> {
    const stored = this.#notes.get(url)?.stored;
    if (stored) return { stored };
    const read = (): Promise<EntryRecord | undefined> =>
      transact('readonly', (store) => resultOf(store.get([this.#name, url])));
    return (await read()) ?? this.#adopt().then(read);
  }

  /** Saves and sweeps at the next lull or in `ms`, together with whatever else is noted until then. */
  sweepSoon(limits: Limits, ms: number): Promise<void> {
    this.#batch ??= new Promise<void>((start) => (this.#startBatch = start)).then(() =>
      this.queue.run(() => {
        this.#batch = undefined;
        return this.sweep(limits);
      }),
    );
    clearTimeout(this.#lull);
    this.#lull = setTimeout(this.#startBatch, LULL_MS);
    setTimeout(this.#startBatch, ms);
    return this.#batch;
  }

  async save(): Promise<void> {
    await this.#adopt();
    const cache = this.#name;
    let notes: [string, Note][] = [];
    await transact('readwrite', (store) => {
      notes = [...this.#notes];
      return Promise.all(
        notes.map(async ([url, note]) => {
          const known = await resultOf<EntryRecord | undefined>(store.get([cache, url]));
          const base = note.stored ? {} : (known ?? { stored: Date.now(), guessed: true });
          store.put({ cache, url, ...base, ...note });
          if (note.stored || !known) this.#changes++;
          if (!known) this.#mustCount = true;
        }),
      );
    });
    for (const [url, note] of notes) if (this.#notes.get(url) === note) this.#notes.delete(url);
  }

  async sweep(limits: Limits, isThorough?: boolean): Promise<void> {
    const name = this.#name;
    await this.save();
    // Opening a cache that was deleted would bring it back.
    if (!(await caches.has(name))) return this.clear();
    const cache = await caches.open(name);

    const keys = isThorough || (await this.#isListingDue()) ? await this.#list(cache, limits) : [];

    const evicted = new Set<string>();
    const evict = async (url: string, variant?: Request): Promise<void> => {
      // Used or stored again since it was chosen. The batch that saves the note looks again.
      if (this.#notes.has(url) || isBeingWritten(url)) {
        this.#mustCount = true;
        this.#changes++;
        return;
      }
      evicted.add(url);
      if (__DEV__) logger.debug('Expired from', name, url);
      await cache.delete(variant ?? url, { ignoreVary: !variant });
    };
    // The entries go first: a record without its entry does no harm.
    await Promise.all((await this.#pastLimits(limits)).map((url) => evict(url)));
    if (evicted.size)
      await transact('readwrite', (store) => evicted.forEach((url) => store.delete([name, url])));
    // Under `Vary`, one URL and record can stand for several entries.
    const surplus = keys.filter((key) => !evicted.has(recordURL(key))).slice(0, -limits.entries);
    await Promise.all(surplus.map((key) => evict(recordURL(key), key)));
  }

  async clear(): Promise<void> {
    await this.#adopt();
    await transact('readwrite', (store) => store.delete(within(this.#name)));
  }

  async #isListingDue(): Promise<boolean> {
    if (!this.#changes) return false;
    // A worker does not know when its last run listed the cache. A random start keeps the average.
    this.#listed ??=
      Math.random() *
      (await transact('readonly', (store) => resultOf(store.count(within(this.#name)))));
    return this.#changes * KEYS_PER_WRITE >= this.#listed;
  }

  /** Heals the records, and gives the cache's keys, least recently used first. */
  async #list(cache: Cache, { entries }: Limits): Promise<Request[]> {
    const epoch = cacheEpoch();
    // Chromium refuses to list a very large cache. Its records still bound it.
    const keys = await cache.keys().catch(ignore);
    this.#listed = keys?.length ?? entries;
    this.#changes = 0;
    this.#mustCount = true;
    return keys && epoch === cacheEpoch() ? reconcile(this.#name, keys) : [];
  }

  /** The URLs that are too old, and then as many of the least recently used as are too many. */
  #pastLimits({ entries, ageMs, staleMs }: Limits): Promise<string[]> {
    const all = within(this.#name);
    const mustCount = this.#mustCount;
    this.#mustCount = false;
    return transact('readonly', async (store) => {
      const first = async (index: string, range: IDBKeyRange, count?: number): Promise<string[]> =>
        (await resultOf<EntryRecord[]>(store.index(index).getAll(range, count))).map(
          ({ url }) => url,
        );
      const old = await first('stored', within(this.#name, Date.now() - ageMs - staleMs));
      const excess = mustCount ? (await resultOf(store.count(all))) - entries : 0;
      return excess > old.length
        ? [...new Set(old.concat(await first('used', all, excess)))].slice(0, excess)
        : old;
    });
  }

  #adopt(): Promise<void> {
    // Without Workbox's records, its entries are adopted like any that are unknown.
    this.#moving ??= moveWorkboxRecords(this.#name).catch(ignore);
    return this.#moving;
  }
}

const indexes = /* @__PURE__ */ new Map<string, ExpirationIndex>();

/** All plugins on one cache share its index, so that each sees what the others have noted. */
export function expirationIndexFor(cacheName: string): ExpirationIndex {
  const index = indexes.get(cacheName) ?? new ExpirationIndex(cacheName);
  indexes.set(cacheName, index);
  return index;
}

/** A write that fails, or is overtaken by a newer answer, is never noted. */
const FORGET_MS = 60_000;

/** When each write began that may have reached its cache but has not been noted yet, by URL. */
export const writes: Map<string, number> = /* @__PURE__ */ new Map();

export const isBeingWritten = (url: string): boolean =>
  Date.now() - (writes.get(url) ?? 0) < FORGET_MS;
