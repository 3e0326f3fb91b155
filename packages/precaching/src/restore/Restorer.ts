import { logger } from '@switchyard/core';
import { mayStore } from '@switchyard/core/internal';
import { useRecord } from '../earlier/releaseRecord';
import { mayPass, type Failure } from '../install/failure';
import { findIntact } from '../install/installFile';
import type { WithAccess } from '../install/installRelease';
import { keyOf, type ReleaseFile } from '../Manifest';
import type { Precache } from '../Precache';
import { hasSuccessor, storedKeys } from '../storage';
import { FIRST_CHECK_MS, LONGEST_PAUSE_MS, MOST_FAILURES } from './limits';
import { provable, putBack } from './repair';

declare const self: ServiceWorkerGlobalScope;

/** Firefox does not say which worker this one is. */
const isActive = (): boolean =>
  self.serviceWorker
    ? self.serviceWorker.state === 'activated'
    : !!self.registration.active && !hasSuccessor();

/**
 * Fetches what the precache has lost, since under a static rule the worker never sees the miss. It
 * runs on timers, which keep no worker alive and hold up no update.
 */
export class Restorer {
  #precache: Precache;
  #withAccess: WithAccess;
  #timer: number | undefined;
  #isChecking = false;
  /** The files that are not looked for again: the server no longer has them, or they cannot be proved. */
  #settled = new Set<ReleaseFile>();
  #failed = new Set<ReleaseFile>();

  constructor(precache: Precache, withAccess: WithAccess) {
    this.#precache = precache;
    this.#withAccess = withAccess;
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

  async #check(): Promise<void> {
    await mayStore();
    let failures = 0;
    // One at a time, so that the site's own requests get through.
    for (const file of await this.#findLost()) {
      if (await this.#restore(file)) continue;
      this.#failed.add(file);
      if (++failures === MOST_FAILURES) break;
    }
    await this.#precache.rules?.restorePages();
  }

  /** Those that have failed before come last, so that they keep no others waiting. */
  async #findLost(): Promise<ReleaseFile[]> {
    const present = new Set(await storedKeys(this.#precache.cacheName));
    const absent = [...this.#precache.manifest.files.values()].filter(
      (file) => !file.optional && !present.has(keyOf(file)) && !this.#settled.has(file),
    );
    if (absent.length === 0) return [];
    // An app that drives its controller may have chosen not to install.
    const active = new Set((await useRecord(this.#precache.cacheName)).active);
    return absent
      .filter((file) => active.has(keyOf(file)))
      .sort((one, other) => Number(this.#failed.has(one)) - Number(this.#failed.has(other)));
  }

  /** False after a failure that may pass, such as being offline. */
  async #restore(lost: ReleaseFile): Promise<boolean> {
    const file = await provable(this.#precache.cacheName, lost, keyOf(lost));
    this.#settled.add(lost);
    if (!file) return true;
    try {
      await this.#withAccess(
        file,
        file.revision ? 'reload' : 'default',
        async (access, request) => {
          // A plugin may keep the file under another key.
          const stored = access.hasPlugins && (await findIntact(access, file));
          if (stored) return stored;
          const response = await putBack(this.#precache, access, file, keyOf(file), request);
          this.#settled.delete(lost);
          return response;
        },
      );
    } catch (failure) {
      if (!mayPass(failure as Failure)) return true;
      this.#settled.delete(lost);
      return false;
    }
    return true;
  }
}
