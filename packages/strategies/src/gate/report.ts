import { logger } from '@switchyard/core';
import type { Exchange } from './Exchange';

/** All that a storage error leads to. */
export async function report(
  { request, hooks }: Exchange,
  mode: 'read' | 'write',
  cacheName: string | undefined,
  error: unknown,
): Promise<undefined> {
  if (__DEV__) logger.warn(`Could not ${mode} the cache for`, request.url, error);
  await hooks?.storageFailed({ cacheName, mode, error: error as Error });
}
