import { logger } from '@switchyard/core';
import { onServerAnswer, sleep } from '@switchyard/core/internal';
import { FIRST_BACK_OFF_MS, FIRST_OFFLINE_PAUSE_MS, LONGEST_PAUSE_MS } from './limits';
import { pauseMs } from './verdict';

declare const self: ServiceWorkerGlobalScope & {
  registration: { sync?: { register(tag: string): Promise<void> } };
};

interface SyncEvent extends ExtendableEvent {
  tag: string;
  lastChance: boolean;
}

export interface Scheduled {
  /** Rejects if there is more to do later. */
  run(evenIfEmpty: boolean): Promise<void>;
  /** Follows each run, apart from it: the app's callback may ask for another. Never rejects. */
  report(): Promise<void>;
  /** The milliseconds left of a pause that the server caused, or 0. */
  timeUntilDue(): Promise<number>;
}

/** Chromium reports every rejected `waitUntil` as unhandled, though that is how a sync asks for a retry. */
function markAsHandled(reason: unknown): void {
  const listener = (event: PromiseRejectionEvent): void => {
    if (event.reason !== reason) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    self.removeEventListener('unhandledrejection', listener);
  };
  self.addEventListener('unhandledrejection', listener);
}

/** Decides when a queue replays by itself. */
export class Scheduler {
  #queue: Scheduled;
  #tag: string;
  #usesSync: boolean;
  #timer: number | undefined;
  /** When the pause that is under way ends. A run that is asked for meanwhile does not lengthen it. */
  #pauseEndsAt = 0;
  #failures = 0;
  #nextEarlyRunAt = 0;
  #isEarlyRunDue = false;
  #hasRenewedSync = false;
  #running: Promise<void> | undefined;
  #isAskedAgain = false;

  constructor(name: string, forceSyncFallback: boolean | undefined, queue: Scheduled) {
    this.#queue = queue;
    // Workbox's tag, so that a sync which it registered still fires.
    this.#tag = `workbox-background-sync:${name}`;
    this.#usesSync = !forceSyncFallback && !!self.registration.sync;
    onServerAnswer.push(() => this.#runEarly());
    if (this.#usesSync) self.addEventListener('sync', (event) => this.#onSync(event as SyncEvent));
  }

  /** Without the API, Workbox calls `onSync` at every start. */
  start(): void {
    // In no event: pages' requests would wait for the replay.
    void this.resume(!this.#usesSync);
  }

  /** Calls that come during a run share one more run after it. Never rejects. */
  async resume(evenIfEmpty = false): Promise<void> {
    this.#isAskedAgain = true;
    await (this.#running ??= this.#runWhileAsked(evenIfEmpty));
    await this.#queue.report();
  }

  async registerSync(): Promise<void> {
    this.#timer ??= this.#wakeIn(FIRST_OFFLINE_PAUSE_MS);
    if (!this.#usesSync) return;
    await self.registration.sync?.register(this.#tag).catch((error: unknown) => {
      if (__DEV__) logger.warn('Background Sync is not allowed; replaying without it.', error);
    });
  }

  /** Arranges another try after a replay that stopped short. Never rejects. */
  async retryLater(): Promise<void> {
    await this.#setTimer();
    await this.registerSync();
  }

  /** Cuts a pause short because another request has got through, at most once a second. */
  async #runEarly(): Promise<void> {
    if (this.#timer === undefined || this.#isEarlyRunDue) return;
    this.#isEarlyRunDue = true;
    const wait = this.#nextEarlyRunAt - performance.now();
    if (wait > 0) await sleep(wait);
    this.#isEarlyRunDue = false;
    this.#nextEarlyRunAt = performance.now() + FIRST_BACK_OFF_MS;
    await this.resume();
  }

  async #runWhileAsked(evenIfEmpty: boolean): Promise<void> {
    for (let isFirst = true; this.#isAskedAgain; isFirst = false) {
      this.#isAskedAgain = false;
      await this.#run(evenIfEmpty && isFirst).catch(() => this.retryLater());
    }
    this.#running = undefined;
  }

  async #run(evenIfEmpty: boolean): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    await this.#queue.run(evenIfEmpty).catch((error: unknown) => {
      if (__DEV__) logger.warn('A queue will be replayed again later:', error);
      throw error;
    });
    this.#failures = this.#pauseEndsAt = 0;
  }

  #onSync(event: SyncEvent): void {
    if (event.tag !== this.#tag) return;
    // The rejection tells the browser to fire the event again.
    const done = this.#run(true)
      .catch(async (error: unknown) => {
        await this.#setTimer();
        // A new registration fires at once, so renewing more than once could spin.
        if (event.lastChance && !this.#hasRenewedSync) {
          this.#hasRenewedSync = true;
          await this.registerSync();
        }
        throw error;
      })
      .finally(() => this.#queue.report());
    done.catch(markAsHandled);
    event.waitUntil(done);
  }

  async #setTimer(): Promise<void> {
    const due = await this.#queue.timeUntilDue().catch(() => 0);
    clearTimeout(this.#timer);
    const rest = Math.max(this.#pauseEndsAt - performance.now(), 0);
    this.#timer = this.#wakeIn(
      Math.min(due, LONGEST_PAUSE_MS) || rest || pauseMs(FIRST_OFFLINE_PAUSE_MS, this.#failures++),
    );
  }

  /** A timer keeps no worker alive, so it holds up no update. The next start takes its place. */
  #wakeIn(ms: number): number {
    this.#pauseEndsAt = performance.now() + ms;
    return setTimeout(() => {
      this.#timer = undefined;
      this.#pauseEndsAt = 0;
      void this.resume();
    }, Math.ceil(ms));
  }
}
