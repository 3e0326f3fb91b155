import { logger } from '@switchyard/core';
import { discard, ignore } from '@switchyard/core/internal';
import { useRecord } from '../earlier/releaseRecord';
import { isProof } from '../install/checkContent';
import { download } from '../install/download';
import { store } from '../install/installFile';
import { StallWatch } from '../install/StallWatch';
import type { ReleaseFile } from '../Manifest';
import type { Precache } from '../Precache';
import type { FileAccess } from '../storage';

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

/** Downloads a file that is `provable`, or takes the answer that it is given, and stores it. Rejects with a `Failure`. */
export async function putBack(
  precache: Precache,
  access: FileAccess,
  file: ReleaseFile,
  key: string,
  source: Request | Response,
): Promise<Response> {
  const watch = new StallWatch();
  const response = await download(access, source, file, watch);
  await store(access, file, response, watch, key);
  await precache.rules?.restoreFile(file.url).catch(ignore);
  return response;
}

/** Stores the network's answer for a lost file, if it is provably that file. Never rejects. */
export async function repair(
  precache: Precache,
  access: FileAccess,
  lost: ReleaseFile,
  key: string,
  response: Response,
): Promise<void> {
  try {
    const file = await provable(precache.cacheName, lost, key);
    if (file) await putBack(precache, access, file, key, response);
  } catch (error) {
    if (__DEV__) logger.warn('Could not repair the precache.', error);
  } finally {
    discard(response);
  }
}
