import { defaults } from '../options';
import { Failure } from './failure';

/**
 * Ends downloads once none of them makes progress. They are watched together because, on a slow
 * link, one may wait long for a connection that the others are using.
 */
export class StallWatch {
  #ms: number;
  #lastProgress = 0;

  constructor(seconds: number = defaults.stallSeconds) {
    this.#ms = seconds * 1000;
  }

  progress(): void {
    this.#lastProgress = performance.now();
  }

  /** Runs `work` with a signal that aborts on a stall or with `stop`. Rejects then, whatever `work` does. */
  async guard<Value>(
    url: string,
    work: (signal: AbortSignal) => Promise<Value>,
    stop?: AbortSignal,
  ): Promise<Value> {
    stop?.throwIfAborted();
    const controller = new AbortController();
    let timer: number | undefined;
    let onStop!: () => void;
    return new Promise<Value>((resolve, reject) => {
      const end = (error: unknown): void => {
        reject(error);
        controller.abort();
      };
      const check = (): void => {
        const left = this.#lastProgress + this.#ms - performance.now();
        if (left > 0) timer = setTimeout(check, left);
        else end(new Failure({ url, reason: 'stalled' }));
      };
      timer = setTimeout(check, this.#ms);
      onStop = () => end(stop?.reason);
      stop?.addEventListener('abort', onStop);
      work(controller.signal).then(resolve, end);
    }).finally(() => {
      clearTimeout(timer);
      stop?.removeEventListener('abort', onStop);
    });
  }
}
