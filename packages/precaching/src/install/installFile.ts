import { retryAfterMs } from '@switchyard/core/internal';
import { isComplete } from '@switchyard/strategies/internal';
import { keyOf, type ReleaseFile } from '../Manifest';
import type { FileAccess } from '../storage';
import { findMismatch } from './checkContent';
import { Failure, toFailure } from './failure';
import type { StallWatch } from './StallWatch';

/** The stored file, unless it is the wrong one. */
export async function findIntact(
  access: FileAccess,
  file: ReleaseFile,
  key: string = keyOf(file),
): Promise<Response | undefined> {
  const stored = await access.match(new Request(key));
  // An entry whose body cannot be read is as good as a wrong one.
  const isWrong = stored && (await findMismatch(file, stored).catch(() => true));
  return isWrong ? undefined : stored;
}

/** Writes a downloaded file, and leaves `response` readable. Rejects with a `Failure`. */
export async function store(
  access: FileAccess,
  file: ReleaseFile,
  response: Response,
  watch: StallWatch,
  key: string = keyOf(file),
): Promise<void> {
  const { url } = file;
  const { status, headers } = response;
  const put = (): Promise<boolean> => access.put(key, response);
  try {
    // An opaque body is still arriving, and only the write can tell when it has.
    if (isComplete(response, new Request(key)) && (await (status ? put() : watch.guard(url, put))))
      return;
  } catch (error) {
    throw toFailure(
      url,
      (error as Error)?.name === 'QuotaExceededError' ? 'quota' : 'storage',
      error,
    );
  }
  const reason = status >= 300 || status === 206 ? 'status' : 'refused';
  throw new Failure({ url, reason, status, retryAfterMs: retryAfterMs(headers) });
}
