import { GIVE_UP_MS, PATIENCE_MS } from '../limits';
import type { Trip } from '../Trip';

export interface Watchdog {
  signal: AbortSignal;
  /** Starts the wait over. */
  reset(): void;
  stop(): void;
}

/** Keeps a write that may never end from holding up the next worker, and later aborts it. */
export function startWatchdog({ handler, release }: Trip): Watchdog {
  const controller = new AbortController();
  let timer: number | undefined;
  const stop = (): void => clearTimeout(timer);
  const reset = (): void => {
    stop();
    // An install holds up nothing, and must not finish before its files are stored.
    if (handler.event.type === 'install') return;
    timer = setTimeout(() => {
      release();
      timer = setTimeout(() => controller.abort(), GIVE_UP_MS);
    }, PATIENCE_MS);
  };
  reset();
  return { signal: controller.signal, reset, stop };
}
