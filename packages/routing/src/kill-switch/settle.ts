import { logger } from '@switchyard/core';

const PATIENCE_MS = 3000;

/** Waits for `work`, but gives `undefined` if it fails or hangs: a kill switch has to get through. */
export function settle<Value>(work: () => Promise<Value>): Promise<Value | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(undefined), PATIENCE_MS);
    void (async () => work())()
      .then(resolve, (error: unknown) => {
        if (__DEV__) logger.warn('A step of the kill switch failed:', error);
        resolve(undefined);
      })
      .then(() => clearTimeout(timer));
  });
}
