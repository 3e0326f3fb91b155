import { ignore } from './ignore';

/** Runs tasks one after another, in the order given. */
export class SerialQueue {
  #last: Promise<unknown> = Promise.resolve();

  run<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(task);
    this.#last = result.catch(ignore);
    return result;
  }

  /** Resolves once the tasks given so far have ended. */
  finished(): Promise<unknown> {
    return this.#last;
  }
}
