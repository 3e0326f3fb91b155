import { logger } from '@switchyard/core';
import { ignore, normalURL, SerialQueue } from '@switchyard/core/internal';
import { anyRevision, hasRevision } from '../cacheKey';
import type { Doubt } from '../install/verify';
import { keyOf, type Manifest } from '../Manifest';
import {
  useRecord,
  type EarlierRelease,
  type FailedForRoom,
  type ReleaseRecord,
} from '../releaseRecord';
import { storedKeys } from '../storage';

declare const self: ServiceWorkerGlobalScope;

/** The id of the page or web worker that a request is to start, or `''`. Safari before 16 does not say. */
export const newClientOf = (event: ExtendableEvent | undefined): string =>
  (event as FetchEvent | undefined)?.resultingClientId ?? '';

type FileNote = [key: string, { hash: string; doubt: Doubt | undefined }];

/** Keys by the normal form of their URL, with any revision left blank. */
const byURL = (keys: readonly string[]): Map<string, string> =>
  new Map(keys.map((key) => [normalURL(hasRevision(key) ? anyRevision(key) : key), key]));

/** What this run of the worker knows of the releases in one precache, which several controllers may fill. */
export class ReleaseIndex {
  readonly manifests: Manifest[] = [];
  provisional: ReleaseRecord['provisional'] = {};
  /** For each client whose page came from the network, whether that page is of a later release. */
  readonly ahead: Map<string, Promise<boolean> | true> = new Map();
  #cacheName: string;
  /** Oldest first. The keys are indexed when they are first needed. */
  #earlier: (EarlierRelease & { urls?: Map<string, string> })[] = [];
  /** All that is in the cache. A hashed file is right for whoever asks, such as a page of the waiting release. */
  #listed: Map<string, string> | undefined;
  #writes = new SerialQueue();
  #batch: { notes: (readonly FileNote[])[]; fields?: object; written: Promise<void> } | undefined;
  #loading: Promise<void> | undefined;
  /** Whether the record has been read, or has turned out to be unreadable. */
  hasRecord = false;
  #isUnreadable = false;
  /** The waiting worker, or `null` for none, at the time of the last listing. */
  #listedFor: ServiceWorker | null = null;
  #listing: Promise<void> | undefined;

  constructor(cacheName: string) {
    this.#cacheName = cacheName;
  }

  ownKeys(): Set<string> {
    return new Set(this.manifests.flatMap((manifest) => [...manifest.files.values()].map(keyOf)));
  }

  /** Whether `findOther` knows all that it can. */
  get isLoaded(): boolean {
    const needsListing = this.#isUnreadable || waitingWorker();
    return (
      this.hasRecord && (!needsListing || (!!this.#listed && this.#listedFor === waitingWorker()))
    );
  }

  /** Whether an earlier release is kept for tabs, none of which is among the `open` clients. */
  hasAbandoned(open: readonly string[]): boolean {
    return this.#earlier.some(
      ({ clients, isForPages }) => !isForPages && !clients.some((id) => open.includes(id)),
    );
  }

  set({ earlier, provisional, ahead }: ReleaseRecord): void {
    this.#earlier = [...earlier].reverse().map((release) => ({ ...release }));
    this.provisional = provisional;
    for (const clientId of ahead) this.ahead.set(clientId, true);
    this.hasRecord = true;
    this.#isUnreadable = false;
    this.#listed = undefined;
  }

  /** Reads the record, once. Never rejects. */
  load(): Promise<void> {
    if (this.hasRecord) return Promise.resolve();
    return (this.#loading ??= useRecord(this.#cacheName).then(
      (record) => this.set(record),
      (error: unknown) => {
        if (__DEV__) logger.warn('Could not read the list of earlier releases.', error);
        this.hasRecord = this.#isUnreadable = true;
      },
    ));
  }

  /** As `load`. If a release is waiting or the record is unreadable, it also lists the cache. Never rejects. */
  async loadAll(): Promise<void> {
    await this.load();
    if (this.isLoaded) return;
    const waiting = waitingWorker();
    await (this.#listing ??= storedKeys(this.#cacheName)
      .catch(ignore)
      .then((keys = []) => {
        this.#listed = byURL(keys);
        this.#listedFor = waiting;
        this.#listing = undefined;
      }));
  }

  /** Records the hashes of stored files, and which are provisional. Calls that come during a write share the next. */
  noteFiles(files: readonly FileNote[], failedForRoom?: FailedForRoom): Promise<void> {
    const batch = (this.#batch ??= {
      notes: [],
      written: this.#writes.run(async () => {
        const { notes, fields } = this.#batch!;
        this.#batch = undefined;
        const record = await useRecord(this.#cacheName, ({ hashes, provisional }) => {
          for (const [key, { hash, doubt }] of notes.flat()) {
            hashes[key] = hash;
            if (doubt) provisional[key] = doubt;
            else delete provisional[key];
          }
          return { ...fields };
        });
        this.provisional = record.provisional;
      }),
    });
    batch.notes.push(files);
    if (failedForRoom) batch.fields = { failedForRoom };
    return batch.written;
  }

  /** Whether a client runs an earlier release. */
  isBehind(clientId: string): boolean {
    return this.#earlier.some(({ clients }) => clients.includes(clientId));
  }

  /** Ties a new client, such as a web worker, to the release of the one that started it. */
  async tie(clientId: string, parentId: string): Promise<void> {
    const add = (releases: readonly { clients: string[] }[]): object => {
      for (const { clients } of releases) if (clients.includes(parentId)) clients.push(clientId);
      return {};
    };
    add(this.#earlier);
    await useRecord(this.#cacheName, ({ earlier }) => add(earlier)).catch(ignore);
  }

  /** Notes that a client's page is from the network. `isLater` will say whether it is of a later release. */
  async noteNetworkPage(clientId: string, isLater: Promise<boolean>): Promise<void> {
    this.ahead.set(clientId, isLater);
    if (!(await isLater) || !clientId) this.ahead.delete(clientId);
    else
      await useRecord(this.#cacheName, ({ ahead }) => ({
        ahead: [...ahead.slice(-99), clientId],
      })).catch(ignore);
  }

  /**
   * The key of another release's file. A URL that had a revision may have other content on the
   * server by now, so that is only for the clients of its release.
   */
  findOther(url: string, clientId: string): string | undefined {
    const [plain, revised] = [normalURL(url), normalURL(anyRevision(url))];
    let isOwnOrLater = false;
    for (const release of this.#earlier) {
      isOwnOrLater ||= release.clients.includes(clientId);
      const urls = (release.urls ??= byURL(release.keys));
      const key = (isOwnOrLater && urls.get(revised)) || urls.get(plain);
      if (key) return key;
    }
    return this.#listed?.get(plain);
  }
}

const waitingWorker = (): ServiceWorker | null => self.registration?.waiting ?? null;
