// Stores one file outside an install: one that was lost, that is provisional, or that is first used.
import { logger } from '@switchyard/core';
import { discard, ignore } from '@switchyard/core/internal';
import { isProof } from '../install/checkContent';
import { download, storeOrFree } from '../install/download';
import type { Failure } from '../install/failure';
import { StallWatch } from '../install/StallWatch';
import { assertHostHas } from '../install/verify';
import type { ReleaseFile } from '../Manifest';
import type { PrecacheState } from '../PrecacheState';
import { OBSERVED, useRecord } from '../releaseRecord';
import type { FileAccess } from '../storage';

/**
 * The file with all that tells it from another release's, which the server may be on by now: a hash
 * of its content, or a URL that names it. Nothing if there is no telling.
 */
export async function provable(
  { cacheName, manifest }: PrecacheState,
  file: ReleaseFile,
  key: string,
): Promise<ReleaseFile | undefined> {
  if (file.hash || file.listedIn || !file.revision || isProof(file.integrity)) return file;
  const hash = (await useRecord(cacheName).catch(ignore))?.hashes[key];
  // Only the build's hash shows that a file which differs has been rewritten.
  const strict = manifest.verify !== true || hash?.endsWith(OBSERVED);
  return hash ? { ...file, hash: hash.replace(OBSERVED, ''), strict } : undefined;
}

/** Downloads a file that is `provable`, or takes the answer that it is given, and stores it. Rejects with a `Failure`. */
export async function putBack(
  precache: PrecacheState,
  access: FileAccess,
  file: ReleaseFile,
  key: string,
  source: Request | Response,
): Promise<Response> {
  const attempt = { precache, access, file, key, watch: new StallWatch() };
  const got = await download(attempt, source);
  const { response, doubt } = got;
  // What looks like the right file is not given up for what may be a maintenance page.
  if (doubt === 'suspect' && precache.index.provisional[key] === 'rewritten') {
    if (await access.match(new Request(key))) return response;
  }
  if (doubt) {
    await assertHostHas([file]);
    // First, since a file that differs must never be in the cache unrecorded.
    await precache.index.noteFiles([[key, got]]);
  }
  await storeOrFree(attempt, response, got.hash);
  if (!doubt && file.hash && !file.strict)
    await precache.index.noteFiles([[key, got]]).catch(ignore);
  await precache.rules?.fileStored(file.url, key).catch(ignore);
  return response;
}

/** Whether a failure shows that the host no longer has a file, and has nothing or another in its place. */
export function isGone({ details }: Failure, { manifest }: PrecacheState): boolean {
  const { reason, status } = details ?? {};
  return (
    status === 404 ||
    status === 410 ||
    ['stale', 'superseded', 'content-type'].includes(reason) ||
    (reason === 'mismatch' && !!manifest.verify)
  );
}

/**
 * Stores the network's answer for a file that the cache lacks, if it is provably that file. Says
 * whether the host no longer has the file. Uses up `response`, and never rejects.
 */
export async function repair(
  precache: PrecacheState,
  access: FileAccess,
  lost: ReleaseFile,
  key: string,
  response: Response,
): Promise<boolean> {
  try {
    if (response.status !== 200) return response.status === 404 || response.status === 410;
    const file = await provable(precache, lost, key);
    if (file) await putBack(precache, access, file, key, response);
    return false;
  } catch (error) {
    if (__DEV__) logger.warn('Could not repair the precache.', error);
    return isGone(error as Failure, precache);
  } finally {
    discard(response);
  }
}
