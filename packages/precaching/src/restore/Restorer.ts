import { logger } from '@switchyard/core';
import { mayStore } from '@switchyard/core/internal';
import { staticFiles } from '@switchyard/routing/internal';
import { download } from '../install/download';
import { mayPass, type Failure } from '../install/failure';
import { store } from '../install/installFile';
import type { WithExchange } from '../install/installRelease';
import { StallWatch } from '../install/StallWatch';
import { keyOf, type Manifest, type ReleaseFile } from '../Manifest';
import { defaults } from '../options';
import { hasSuccessor, storedKeys } from '../storage';
import { FIRST_CHECK_MS, LONGEST_PAUSE_MS } from './limits';
import { provable } from './repair';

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
  #cacheName: string;
  #manifest: Manifest;
  #withExchange: WithExchange;
  #timer: number | undefined;
  #isChecking = false;
  /** The files that the server no longer has, or that cannot be proved. */
  #givenUp = new Set<ReleaseFile>();

  constructor(cacheName: string, manifest: Manifest, withExchange: WithExchange) {
    this.#cacheName = cacheName;
    this.#manifest = manifest;
    this.#withExchange = withExchange;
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
    const present = new Set(await storedKeys(this.#cacheName));
    const lost = [...this.#manifest.files.values()].filter(
      (file) => !file.optional && !present.has(keyOf(file)) && !this.#givenUp.has(file),
    );
    // One at a time, so that the site's own requests get through.
    for (const file of lost) await this.#restore(file);
    await staticFiles.refresh?.(lost.map(({ url }) => url));
  }

  /** Rejects where the next file would fail alike, as it does offline. */
  async #restore(lost: ReleaseFile): Promise<void> {
    const file = await provable(this.#cacheName, lost, keyOf(lost));
    const watch = new StallWatch(defaults.stallSeconds);
    try {
      if (file) {
        await this.#withExchange(file, file.revision ? 'reload' : 'default', async (exchange) => {
          const response = await download(exchange, file, watch);
          await store(exchange, file, response, watch);
          return response;
        });
        return;
      }
    } catch (failure) {
      if (mayPass(failure as Failure)) throw failure;
    }
    this.#givenUp.add(lost);
  }
}
