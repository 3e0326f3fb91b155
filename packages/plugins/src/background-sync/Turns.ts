/** Runs tasks one after another, in the order given. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(task);
    this.#last = result.catch(() => {});
    return result;
  }

  /** Resolves once the tasks given so far have ended. */
  finished(): Promise<unknown> {
    return this.#last;
  }
}
