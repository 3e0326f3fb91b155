import { logger } from '@switchyard/core';
import { ignore, mayStore, settle } from '@switchyard/core/internal';
import { openClients, retireEarlier } from '../earlier/retire';
import { findIntact } from '../install/download';
import { isRetryable, type Failure } from '../install/failure';
import { StallWatch } from '../install/StallWatch';
import type { Doubt } from '../install/verify';
import { keyOf, type ReleaseFile } from '../Manifest';
import { tellPages } from '../messages';
import type { PrecacheState } from '../PrecacheState';
import { useRecord } from '../releaseRecord';
import { hasSuccessor, storedKeys } from '../storage';
import {
  FIRST_CHECK_MS,
  LONGEST_PAUSE_MS,
  MOST_FAILURES,
  MOST_LISTED,
  MOST_RECHECKS,
  SAMPLE_SIZE,
} from './limits';
import { isGone, provable, putBack } from './repair';

declare const self: ServiceWorkerGlobalScope;

/** Firefox does not say which worker this one is. */
const isActive = (): boolean =>
  self.serviceWorker
    ? self.serviceWorker.state === 'activated'
    : !!self.registration.active && !hasSuccessor();

/**
 * Keeps the running release whole. It fetches what the precache has lost, since under a static rule
 * the worker never sees the miss. After a visit it also checks provisional files again, and deletes the
 * releases whose tabs have closed. It runs on timers, which keep no worker alive and hold up no update.
 */
export class Restorer {
  #precache: PrecacheState;
  #timer: number | undefined;
  #isChecking = false;
  #hasSeenMiss = false;
  /** The ids of the clients that were open at the last check. */
  #clients: string[] = [];
  /** The files that are not looked for until the next visit: the server lacks them, or they cannot be proved. */
  #settled = new Set<ReleaseFile>();
  #failed = new Set<ReleaseFile>();
  /** The ids of the clients whose navigation has had the provisional files checked. */
  #rechecked = new Set<string>();
  #rechecks = new Map<string, Promise<unknown>>();

  constructor(precache: PrecacheState) {
    this.#precache = precache;
  }

  checkIn(ms: number = FIRST_CHECK_MS): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      if (this.#isChecking || !isActive()) return;
      this.#isChecking = true;
      await this.#check().catch((error: unknown) => {
        if (__DEV__) logger.warn('Could not restore the precache.', error);
      });
      this.#isChecking = false;
      this.checkIn(Math.min(ms * 2, LONGEST_PAUSE_MS));
    }, ms);
  }

  noteMiss(): void {
    this.#hasSeenMiss = true;
    this.checkIn();
  }

  /** Fetches a provisional file again, and stores it if it is no worse. Never rejects. */
  recheck(file: ReleaseFile, key: string = keyOf(file)): Promise<unknown> {
    const precache = this.#precache;
    const recheck =
      this.#rechecks.get(key) ??
      precache
        .withAccess(file, 'reload', (access, request) =>
          putBack(precache, access, file, key, request),
        )
        .catch(ignore)
        .finally(() => this.#rechecks.delete(key));
    this.#rechecks.set(key, recheck);
    return recheck;
  }

  /** For a navigation that the worker sees. The timer catches those that a static rule answers. */
  async recheckAfterVisit(clientId: string, visited: readonly string[]): Promise<void> {
    this.#rechecked.add(clientId);
    // An update waits for the event that this keeps open.
    if (!hasSuccessor()) await settle(() => this.#recheckProvisional(visited));
  }

  async #check(): Promise<void> {
    await mayStore();
    const precache = this.#precache;
    const { manifest, settings, index } = precache;
    const clients = await openClients();
    const visits = clients.filter(({ id }) => !this.#clients.includes(id));
    this.#clients = clients.map(({ id }) => id);
    if (visits.length > 0) this.#settled.clear();

    if (await this.#mayHaveLost()) await this.#restoreLost();
    if (!manifest.verify && !settings.pinTabs) return;
    await index.load();
    const unchecked = visits.filter(({ id }) => !this.#rechecked.has(id));
    if (unchecked.length > 0) await this.#recheckProvisional(unchecked.map(({ url }) => url));
    if (settings.pinTabs && index.hasAbandoned(this.#clients) && !hasSuccessor())
      await retireEarlier(precache, false);
  }

  async #mayHaveLost(): Promise<boolean> {
    const { cacheName, manifest } = this.#precache;
    if (this.#hasSeenMiss || manifest.files.size <= MOST_LISTED) return true;
    const files = [...manifest.files.values()];
    for (let count = 0; count < SAMPLE_SIZE; count++) {
      const file = files[Math.floor(Math.random() * files.length)]!;
      if (file.optional || this.#settled.has(file)) continue;
      if (!(await caches.match(keyOf(file), { cacheName, ignoreVary: true }))) return true;
    }
    return false;
  }

  async #restoreLost(): Promise<void> {
    let failures = 0;
    // One at a time, so that the site's own requests get through.
    for (const file of await this.#findLost()) {
      if (await this.#restore(file)) continue;
      this.#failed.add(file);
      if (++failures === MOST_FAILURES) break;
    }
    this.#hasSeenMiss = failures > 0;
    await this.#precache.rules?.restorePages();
  }

  /** Those that have failed before come last, so that they keep no others waiting. */
  async #findLost(): Promise<ReleaseFile[]> {
    const { cacheName, manifest } = this.#precache;
    const present = new Set(await storedKeys(cacheName));
    const absent = [...manifest.files.values()].filter(
      (file) => !file.optional && !present.has(keyOf(file)) && !this.#settled.has(file),
    );
    if (absent.length === 0) return [];
    // An app that drives its controller may have chosen not to install.
    const active = new Set((await useRecord(cacheName)).active);
    return absent
      .filter((file) => active.has(keyOf(file)))
      .sort((one, other) => Number(this.#failed.has(one)) - Number(this.#failed.has(other)));
  }

  /** False after a failure that may pass, such as being offline. */
  async #restore(lost: ReleaseFile): Promise<boolean> {
    const precache = this.#precache;
    const key = keyOf(lost);
    const file = await provable(precache, lost, key);
    this.#settled.add(lost);
    if (!file) return true;
    try {
      await precache.withAccess(file, 'reload', async (access, request) => {
        // A plugin may keep the file under another key.
        const attempt = { precache, access, file, key, watch: new StallWatch() };
        const stored = access.hasPlugins && (await findIntact(attempt));
        if (stored) return stored.response;
        const response = await putBack(precache, access, file, key, request);
        this.#settled.delete(lost);
        return response;
      });
    } catch (failure) {
      if (isGone(failure as Failure, precache)) {
        const isOurs = (id: string): boolean => !precache.index.isBehind(id);
        await tellPages(precache.cacheName, 'PRECACHE_UNRECOVERABLE', { url: file.url }, isOurs);
      }
      if (!isRetryable(failure as Failure)) return true;
      this.#settled.delete(lost);
      return false;
    }
    return true;
  }

  /** The visited pages go first, then the suspect files, and otherwise chance decides. */
  async #recheckProvisional(visited: readonly string[]): Promise<void> {
    const { index } = this.#precache;
    if (Object.keys(index.provisional).length === 0) return;
    await this.#precache.groups?.load();
    const stem = (url: string): string => url.replace(/(\/index)?(\.html)?\/?([?#].*)?$/, '');
    const stems = visited.map(stem);
    const doubtOf = (file: ReleaseFile): Doubt | undefined => index.provisional[keyOf(file)];
    const ranked = index.manifests
      .flatMap(({ files }) => [...files.values()].filter(doubtOf))
      .map((file) => ({
        file,
        rank:
          (stems.includes(stem(file.url)) ? 2 : Number(doubtOf(file) === 'suspect')) +
          Math.random(),
      }))
      .sort((one, other) => other.rank - one.rank);
    const left = { ...MOST_RECHECKS };
    for (const { file } of ranked) {
      const doubt = doubtOf(file);
      if (!doubt || left[doubt] === 0) continue;
      await this.recheck(file);
      if (doubtOf(file) === doubt) left[doubt]--;
    }
  }
}
