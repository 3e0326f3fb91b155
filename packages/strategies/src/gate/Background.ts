import { ignore } from '@switchyard/core/internal';

/** The work that goes on for a request after its answer. It keeps the event open until `release`. */
export class Background {
  release!: () => void;
  #work: Promise<unknown>[] = [];

  constructor(event: ExtendableEvent) {
    const released = new Promise<void>((resolve) => {
      this.release = resolve;
    });
    try {
      event.waitUntil(released);
    } catch {
      // The event has ended. The work goes on for as long as the worker runs.
    }
  }

  add<Value>(promise: Promise<Value>): Promise<Value> {
    // `done` passes a failure on.
    Promise.resolve(promise).catch(ignore);
    this.#work.push(promise);
    return promise;
  }

  /** Waits for all that was added, also meanwhile, and then rejects with the first failure. */
  async done(): Promise<void> {
    for (const promise of this.#work) await Promise.allSettled([promise]);
    await Promise.all(this.#work.splice(0));
  }
}
