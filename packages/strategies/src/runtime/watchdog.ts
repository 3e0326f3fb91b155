import { GIVE_UP_MS, PATIENCE_MS } from '../gate/limits';
import type { RuntimeExchange } from './RuntimeExchange';

/**
 * Keeps a write that may never end from holding up the next worker, and later aborts it. Gives the
 * function that calls it off.
 */
export function startWatchdog(
  { event, background }: RuntimeExchange,
  controller: AbortController,
): () => void {
  let timer: number | undefined;
  // An install holds up nothing, and must not finish before its files are stored.
  if (event.type !== 'install' && !controller.signal.aborted) {
    timer = setTimeout(() => {
      background.release();
      timer = setTimeout(() => controller.abort(), GIVE_UP_MS);
    }, PATIENCE_MS);
  }
  return () => clearTimeout(timer);
}
