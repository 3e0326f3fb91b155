import { logger } from '@switchyard/core';
import { normalURL } from '@switchyard/core/internal';
import { anyRevision, hasRevision } from '../cacheKey';
import { keyOf, type Manifest } from '../Manifest';
import { storedKeys } from '../storage';
import { useRecord, type EarlierRelease } from './releaseRecord';

/** What this run of the worker knows of one precache, which several controllers may fill. */
export class ReleaseIndex {
  readonly manifests: Manifest[] = [];
  #cacheName: string;
  /** Each earlier release's keys, by the normal form of their URL with any revision left blank. */
  #earlier: { clients: string[]; keys: Map<string, string> }[] | undefined;
  #loading: Promise<void> | undefined;

  constructor(cacheName: string) {
    this.#cacheName = cacheName;
  }

  ownKeys(): Set<string> {
    return new Set(this.manifests.flatMap((manifest) => [...manifest.files.values()].map(keyOf)));
  }

  get isLoaded(): boolean {
    return !!this.#earlier;
  }

  setEarlier(releases: readonly EarlierRelease[]): void {
    this.#earlier = releases.map(({ keys, clients }) => ({
      clients,
      keys: new Map(keys.map((key) => [normalURL(hasRevision(key) ? anyRevision(key) : key), key])),
    }));
  }

  /** Reads the list of earlier files, once. Never rejects. */
  load(): Promise<void> {
    return (this.#loading ??= useRecord(this.#cacheName)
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
    for (const { clients, keys } of this.#earlier ?? []) {
      const key =
        keys.get(normalURL(url)) ??
        (clients.includes(clientId) && keys.get(normalURL(anyRevision(url))));
      if (key) return key;
    }
  }
}
