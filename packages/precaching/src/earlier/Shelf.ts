import { logger } from '@switchyard/core';
import { anyRevision, hasRevision } from '../cacheKey';
import { keyOf, type Manifest } from '../manifest';
import { storedKeys } from '../storage';
import { useLedger, type EarlierRelease } from './ledger';

/** What this run of the worker knows of one precache, which several controllers may fill. */
export class Shelf {
  readonly manifests: Manifest[] = [];
  #cacheName: string;
  #earlier: { clients: string[]; keys: Set<string>; revisions: Map<string, string> }[] | undefined;
  #loading: Promise<void> | undefined;

  constructor(cacheName: string) {
    this.#cacheName = cacheName;
  }

  ownKeys(): Set<string> {
    return new Set(this.manifests.flatMap((manifest) => [...manifest.values()].map(keyOf)));
  }

  get isLoaded(): boolean {
    return !!this.#earlier;
  }

  setEarlier(releases: readonly EarlierRelease[]): void {
    this.#earlier = releases.map(({ keys, clients }) => ({
      clients,
      keys: new Set(keys),
      revisions: new Map(keys.filter(hasRevision).map((key) => [anyRevision(key), key])),
    }));
  }

  /** Reads the list of earlier files, once. Never rejects. */
  load(): Promise<void> {
    return (this.#loading ??= useLedger(this.#cacheName)
      .then(({ earlier }) => this.setEarlier(earlier))
      .catch(async (error: unknown) => {
        if (__DEV__) logger.warn('Could not read the list of earlier releases.', error);
        // A hashed file is right for whoever asks, so the cache's own list will do.
        const own = this.ownKeys();
        const keys = await storedKeys(this.#cacheName).catch(() => []);
        this.setEarlier([{ keys: keys.filter((key) => !own.has(key)), clients: [] }]);
      }));
  }

  /**
   * The key of an earlier release's file. A URL that had a revision may have other content on the
   * server by now, so that is only for the clients that were open in its time.
   */
  findEarlier(url: string, clientId: string): string | undefined {
    for (const { clients, keys, revisions } of this.#earlier ?? []) {
      const key = keys.has(url)
        ? url
        : clients.includes(clientId) && revisions.get(anyRevision(url));
      if (key) return key;
    }
  }
}

const shelves = /* @__PURE__ */ new Map<string, Shelf>();

export function shelfFor(cacheName: string): Shelf {
  const shelf = shelves.get(cacheName) ?? new Shelf(cacheName);
  shelves.set(cacheName, shelf);
  return shelf;
}
