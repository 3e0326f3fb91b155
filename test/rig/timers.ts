import { PATIENCE_MS, READ_WAIT_MS } from '../../packages/strategies/src/request/limits';

function hold(delays) {
  const { setTimeout: set, clearTimeout: clear } = self;
  const never = 1e9;
  const held = new Map();
  self.heldDelays = new Set(delays);
  self.setTimeout = (run, ms, ...args) => {
    if (!self.heldDelays.has(ms)) return set(run, ms, ...args);
    const timer = set(() => {}, never);
    held.set(timer, () => run(...args));
    return timer;
  };
  self.clearTimeout = (timer) => (held.delete(timer), clear(timer));
  self.runHeldTimers = () =>
    new Map(held).forEach((run, timer) => (self.clearTimeout(timer), run()));
}

/**
 * Worker source that keeps timers of these lengths from firing, so that a slow machine cannot run
 * into a limit. In the worker, `runHeldTimers()` fires those that were not cleared, and
 * `heldDelays` is the set of lengths.
 */
export const holdTimers = (...delays) => `\n;(${hold})(${JSON.stringify(delays)});\n`;

/** Worker source under which the strategies wait for storage and for a shared fetch without limit. */
export const patient = holdTimers(PATIENCE_MS);

/** As `patient`, and a read also waits for a write whose body is still arriving. */
export const readsAwaitWrites = holdTimers(PATIENCE_MS, READ_WAIT_MS);
