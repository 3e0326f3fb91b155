// Waiting, ordering and background work.
import { logger } from './logger';

/** For a rejection that is reported elsewhere, or that changes nothing. */
export function ignore(): undefined {
  return undefined;
}

export const sleep = (ms: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, ms));

/** Waits for `work`, but gives `undefined` if it fails or hangs, for a caller that has to get through. */
export async function settle<Value>(
  work: () => Promise<Value>,
  ms = 3000,
): Promise<Value | undefined> {
  let timer: number | undefined;
  const limit = new Promise<undefined>((resolve) => (timer = setTimeout(resolve, ms)));
  try {
    return await Promise.race([work(), limit]);
  } catch (error) {
    if (__DEV__) logger.warn('Going on without a step that failed:', error);
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

/** The network's answer, or what `fallback`, asked after `seconds`, gives before it. The loser goes to `release`. */
export function orAfter<Answer>(
  network: Promise<Answer>,
  seconds: number | undefined,
  fallback: () => Promise<Answer | undefined>,
  release: (loser: Answer) => void,
): Promise<Answer> {
  if (!seconds) return network;
  const first = new Promise<Answer>((resolve, reject) => {
    const offer = (answer: Answer): void => {
      resolve(answer);
      first.then(
        (winner) => winner !== answer && release(answer),
        () => release(answer),
      );
    };
    const askFallback = (): unknown => fallback().then((copy) => copy && offer(copy), reject);
    const timer = setTimeout(askFallback, seconds * 1000);
    void network.then(offer, reject).then(() => clearTimeout(timer));
  });
  return first;
}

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

/** Keeps `event` open until `work` ends. Nothing waits for the work, so a failure is only logged. */
export function keepAlive(event: ExtendableEvent, work: Promise<unknown>): void {
  const done = work.catch((error: unknown) => {
    if (__DEV__) logger.warn('Background work failed:', error);
  });
  try {
    event.waitUntil(done);
  } catch {
    // The event has ended. The work goes on for as long as the worker runs.
  }
}
