// Which deferred files a visitor has, or has asked for. docs/storage.md has the format.
import { ignore, SerialQueue } from '@switchyard/core/internal';
import { keyOf, Manifest, type ReleaseFile } from '../Manifest';
import type { Precache } from '../Precache';
import { useRecord, useValue } from '../releaseRecord';
import type { ListedFile } from './FileLists';

/** What one release has. Each list of URLs keeps its files in the release. */
export interface Saved {
  /** By URL. Whether a file has arrived is for the cache to say. */
  files: Record<string, ListedFile>;
  /** The URLs that the visitor has used. A later release stores them too, if it has them. */
  used: string[];
  /** The groups whose save has begun, each with all of its URLs. */
  groups: { name: string; urls: string[]; isComplete: boolean }[];
  /** Set once it has taken over what the earlier releases had. */
  hasFollowed?: boolean;
}

type Releases = Record<string, Saved>;

type Change = (own: Saved, all: Releases) => void;

const emptySaved = (): Saved => ({ files: {}, used: [], groups: [] });

export class SavedFiles {
  /** They count as the release's own, for all that keeps or deletes its files. */
  readonly manifest: Manifest = new Manifest();
  own: Saved = emptySaved();
  /** Set once a page has asked for something, which shows that this is the active worker. Firefox does not say. */
  isRunning = false;
  #precache: Precache;
  #id: string;
  #uses = new SerialQueue();
  #loading: Promise<boolean> | undefined;

  constructor(precache: Precache, id: string) {
    this.#precache = precache;
    this.#id = id;
    precache.index.manifests.push(this.manifest);
  }

  /** Says whether the record could be read. Never rejects. */
  load(): Promise<boolean> {
    return (this.#loading ??= this.use().then(Boolean, () => {
      this.#loading = undefined;
      return false;
    }));
  }

  toReleaseFile({ url, revision, hash, strict, needs }: ListedFile): ReleaseFile {
    return {
      url,
      revision: revision ?? undefined,
      integrity: undefined,
      hash,
      strict,
      needs,
      listedIn: this.#id,
    };
  }

  /** Gives what each release has, by the id of its lists, after `change` has been made to that. */
  use(change?: Change): Promise<Releases> {
    return this.#uses.run(() => this.#use(change));
  }

  async #use(change: Change | undefined): Promise<Releases> {
    const { cacheName } = this.#precache;
    const apply = ({ releases }: { releases: Releases }): object => {
      change!((releases[this.#id] ??= emptySaved()), releases);
      return {};
    };
    const { releases } = await useValue([cacheName, 'saved'], { releases: {} }, change && apply);
    const before = this.#keys();
    this.own = (releases as Releases)[this.#id] ?? emptySaved();
    const files = Object.values(this.own.files);
    this.manifest.files = new Map();
    this.manifest.add(files);
    for (const file of files) this.manifest.files.set(file.url, this.toReleaseFile(file));

    // The next release learns from the record which files this one's tabs need.
    if (change && this.isRunning) {
      const now = this.#keys();
      await useRecord(cacheName, ({ active = [] }) => ({
        active: [...new Set([...active.filter((key) => !before.has(key)), ...now])],
      })).catch(ignore);
    }
    return releases;
  }

  #keys(): Set<string> {
    return new Set([...this.manifest.files.values()].map(keyOf));
  }
}

export function addFiles(saved: Saved, files: readonly ListedFile[]): void {
  for (const file of files) saved.files[file.url] = file;
}

export function addUsed(saved: Saved, urls: readonly string[]): void {
  saved.used = [...new Set([...saved.used, ...urls])];
}

/** Takes a group out, with the files that neither another group nor a used file needs. Gives those files. */
export function removeGroupFrom(saved: Saved, name: string): ListedFile[] {
  const { files } = saved;
  saved.groups = saved.groups.filter((group) => group.name !== name);
  const members = Object.values(files).filter(({ groups }) => groups?.includes(name));
  const ofGroup = new Set(members.flatMap(({ url, needs = [] }) => [url, ...needs]));
  saved.used = saved.used.filter((url) => !ofGroup.has(url));
  const needed = new Set([
    ...saved.used.flatMap((url) => [url, ...(files[url]?.needs ?? [])]),
    ...saved.groups.flatMap(({ urls }) => urls),
  ]);
  const removed = Object.values(files).filter(({ url }) => !needed.has(url));
  for (const { url } of removed) delete files[url];
  return removed;
}
