import { logger } from '../logger';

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
