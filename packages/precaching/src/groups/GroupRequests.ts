// Answers a page's `listGroups`, `saveGroup` and `removeGroup`. The page's side is in @switchyard/window.
import { ignore, sleep } from '@switchyard/core/internal';
import type { Failure } from '../install/failure';
import { hasRoomFor, sum } from '../install/Room';
import { keyOf } from '../Manifest';
import type { Precache } from '../Precache';
import { deleteKeys, storedKeys } from '../storage';
import type { ListedFile } from './FileLists';
import type { Groups } from './Groups';
import { removeGroupFrom } from './SavedFiles';

declare const self: ServiceWorkerGlobalScope;

export interface GroupRequest {
  action: 'list' | 'save' | 'stop' | 'remove' | 'follow';
  name: string;
  /** Set on each `save` but a call's first. */
  isFollowUp?: boolean;
}

/**
 * Browsers stop a worker whose event takes long, Firefox after a minute. So a save does not hold one
 * event open: the page asks again and again, and each answer comes within this time.
 */
const ANSWER_MS = 1000;

interface Save {
  progress?: { done: number; total: number; bytesDone: number; bytesTotal: number };
  stopper: AbortController;
  /** Called when there is something new to say. */
  listeners: (() => void)[];
  /** What to say once it has ended. */
  outcome?: object;
  ended: Promise<unknown>;
}

export class GroupRequests {
  #precache: Precache;
  #groups: Groups;
  #saves = new Map<string, Save>();

  constructor(precache: Precache, groups: Groups) {
    this.#precache = precache;
    this.#groups = groups;
  }

  /** Never rejects. */
  async answer({ action, name, isFollowUp }: GroupRequest): Promise<object> {
    const names = this.#groups.manifest.groups.map((group) => group.name);
    this.#groups.saved.isRunning ||= action !== 'follow';
    try {
      await this.#groups.load();
      if (action === 'list') return { groups: await this.#list() };
      if (action === 'follow') await this.#groups.follow();
      else if (!names.includes(name)) return { error: { reason: 'unknown-group', names } };
      else if (action === 'save') return await this.#progressOf(name, isFollowUp);
      else await this.#stop(name);
      if (action === 'remove') await this.#remove(name);
      return {};
    } catch (error) {
      return toOutcome(error);
    }
  }

  async #storedKeys(): Promise<(file: ListedFile | undefined) => boolean> {
    const keys = new Set(await storedKeys(this.#precache.cacheName));
    return (file) => !!file && keys.has(keyOf(this.#groups.saved.toReleaseFile(file)));
  }

  async #list(): Promise<object[]> {
    const { saved, manifest } = this.#groups;
    await saved.use();
    const isStored = await this.#storedKeys();
    const { groups, files } = saved.own;
    return manifest.groups.map((group) => ({
      ...group,
      saved: groups.some(
        ({ name, urls, isComplete }) =>
          name === group.name && isComplete && urls.every((url) => isStored(files[url])),
      ),
    }));
  }

  /** Starts the save unless it is under way, and says how far it has got. */
  async #progressOf(name: string, isFollowUp: boolean | undefined): Promise<object> {
    let save = this.#saves.get(name);
    // One tab may have stopped a save that another still wants.
    if (save?.stopper.signal.reason === 'stopped') await save.ended;
    if (!save || (save.outcome && (!isFollowUp || save.stopper.signal.reason === 'stopped')))
      save = this.#start(name);
    const { listeners } = save;
    if (!save.outcome)
      await Promise.race([new Promise<void>((tell) => listeners.push(tell)), sleep(ANSWER_MS)]);
    return { progress: save.progress, ...save.outcome };
  }

  #start(name: string): Save {
    const save = { stopper: new AbortController(), listeners: [] } as unknown as Save;
    const tell = (): void => save.listeners.splice(0).forEach((listener) => listener());
    this.#saves.set(name, save);
    save.ended = this.#save(name, save, tell)
      .catch(toOutcome)
      .then((outcome) => {
        save.outcome = outcome;
        tell();
      });
    return save;
  }

  async #save(name: string, save: Save, tell: () => void): Promise<object> {
    const groups = this.#groups;
    const begun = groups.saved.own.groups.find((group) => group.name === name);
    const files =
      begun?.urls.map((url) => groups.saved.own.files[url]!) ?? (await groups.lists.group(name));
    const isStored = await this.#storedKeys();
    const missing = new Map(
      files.filter((file) => !isStored(file)).map(({ url, size }) => [url, size]),
    );
    const needed = sum([...missing.values()]);
    if (needed > 0 && !(await hasRoomFor(this.#precache.cacheName, needed)))
      return { error: { reason: 'quota', needed } };

    const [total, bytesTotal] = [files.length, sum(files.map(({ size }) => size))];
    let bytesDone = bytesTotal - needed;
    const progress = (_: number, file?: { url: string }): void => {
      bytesDone += missing.get(file?.url ?? '') ?? 0;
      missing.delete(file?.url ?? '');
      save.progress = { done: total - missing.size, total, bytesDone, bytesTotal };
      tell();
    };
    await groups.saveGroup(name, files, { progress }, save.stopper);
    save.progress = { done: total, total, bytesDone: bytesTotal, bytesTotal };
    groups.tellSuccessor();
    return { isDone: true };
  }

  async #stop(name: string): Promise<void> {
    const save = this.#saves.get(name);
    save?.stopper.abort('stopped');
    await save?.ended;
  }

  async #remove(name: string): Promise<void> {
    const { cacheName, index } = this.#precache;
    const { saved } = this.#groups;
    const removed: ListedFile[] = [];
    // From a waiting release too, which would bring the group back.
    await saved.use((_, all) => {
      for (const release of Object.values(all)) removed.push(...removeGroupFrom(release, name));
    });
    const own = index.ownKeys();
    const keys = removed.map((file) => keyOf(saved.toReleaseFile(file)));
    await deleteKeys(
      cacheName,
      keys.filter((key) => !own.has(key)),
    );
  }
}

function toOutcome(error: unknown): object {
  const { reason = 'storage', url, status } = (error as Failure)?.details ?? {};
  // The worker that can save the group is on the server.
  if (reason === 'superseded' || status === 404) self.registration.update().catch(ignore);
  return { error: { reason, url, status } };
}
