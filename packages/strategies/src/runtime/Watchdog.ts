import { GIVE_UP_MS, PATIENCE_MS } from '../gate/limits';

/** Keeps a write that may never end from holding up the next worker, and later aborts it. */
export class Watchdog {
  #controller = new AbortController();
  #releaseEvent: (() => void) | undefined;
  #timer: number | undefined;

  /** Without `releaseEvent` there is no time limit. */
  constructor(releaseEvent: (() => void) | undefined) {
    this.#releaseEvent = releaseEvent;
    this.reset();
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Starts the wait over. */
  reset(): void {
    this.pause();
    const releaseEvent = this.#releaseEvent;
    if (!releaseEvent) return;
    this.#timer = setTimeout(() => {
      releaseEvent();
      this.#timer = setTimeout(() => this.abort(), GIVE_UP_MS);
    }, PATIENCE_MS);
  }

  pause(): void {
    clearTimeout(this.#timer);
  }

  abort(): void {
    this.#releaseEvent = undefined;
    this.pause();
    this.#controller.abort();
  }
}
