import { logger } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import type { StrategyHandler } from '@switchyard/strategies';
import { receive } from './install/receive';
import { StallWatch } from './install/StallWatch';
import { defaults } from './options';

/** Stores the network's answer for a lost entry, if it passes an install's checks. Never rejects. */
export async function repair(
  handler: StrategyHandler,
  file: { url: string; integrity: string | undefined },
  response: Response,
): Promise<void> {
  const watch = new StallWatch(defaults.stallSeconds);
  try {
    const checked = await watch.guard(file.url, (signal) =>
      receive(handler, file, response, watch, signal),
    );
    await handler.cachePut(handler.request, checked);
  } catch (error) {
    if (__DEV__) logger.warn('Could not repair the precache.', error);
    discard(response);
  }
}
