import { logger } from '@switchyard/core';
import { discard, ignore } from '@switchyard/core/internal';
import { staticFiles } from '@switchyard/routing/internal';
import type { Exchange } from '@switchyard/strategies/internal';
import { useRecord } from '../earlier/releaseRecord';
import { isProof } from '../install/checkContent';
import { download } from '../install/download';
import { store } from '../install/installFile';
import { StallWatch } from '../install/StallWatch';
import type { ReleaseFile } from '../Manifest';

/**
 * The file with all that tells it from another release's, which the server may be on by now: a hash
 * of its content, or a URL that names it. Nothing if there is no telling.
 */
export async function provable(
  cacheName: string,
  file: ReleaseFile,
  key: string,
): Promise<ReleaseFile | undefined> {
  if (!file.revision || isProof(file.integrity)) return file;
  const integrity = (await useRecord(cacheName).catch(ignore))?.digests?.[key];
  return integrity ? { ...file, integrity } : undefined;
}

/** Downloads a file that is `provable`, or takes `answer` for it, and stores it. Rejects with a `Failure`. */
export async function putBack(
  exchange: Exchange,
  file: ReleaseFile,
  key: string,
  answer?: Response,
): Promise<Response> {
  const watch = new StallWatch();
  const response = await download(exchange, file, watch, { answer });
  await store(exchange, file, response, watch, key);
  await staticFiles.restored?.(exchange.options.cacheName, file.url).catch(ignore);
  return response;
}

/** Stores the network's answer for a lost file, if it is provably that file. Never rejects. */
export async function repair(
  exchange: Exchange,
  lost: ReleaseFile,
  key: string,
  response: Response,
): Promise<void> {
  try {
    const file = await provable(exchange.options.cacheName, lost, key);
    if (file) await putBack(exchange, file, key, response);
  } catch (error) {
    if (__DEV__) logger.warn('Could not repair the precache.', error);
  } finally {
    discard(response);
  }
}
