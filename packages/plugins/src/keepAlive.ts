import { logger } from '@switchyard/core';

/** Lets `work` finish in the background, where neither the response nor a read of the cache waits for it. */
export function keepAlive(event: ExtendableEvent, work: Promise<unknown>): void {
  const done = work.catch((error: unknown) => {
    if (__DEV__) logger.warn("A plugin's background work failed:", error);
  });
  try {
    event.waitUntil(done);
  } catch {
    // The event has ended. The work goes on for as long as the worker runs.
  }
}
