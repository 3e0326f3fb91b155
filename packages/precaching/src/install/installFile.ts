import { retryAfterMs } from '@switchyard/core/internal';
import { read, write, type Exchange } from '@switchyard/strategies/internal';
import { keyOf, type ReleaseFile } from '../Manifest';
import { findMismatch } from './checkContent';
import { Failure, toFailure } from './failure';
import type { StallWatch } from './StallWatch';

/** The stored file, unless it is the wrong one. */
export async function findIntact(
  exchange: Exchange,
  file: ReleaseFile,
  key: string = keyOf(file),
): Promise<Response | undefined> {
  const stored = await read(exchange, new Request(key));
  // An entry whose body cannot be read is as good as a wrong one.
  const isWrong = stored && (await findMismatch(file, stored).catch(() => true));
  return isWrong ? undefined : stored;
}

/** Writes a downloaded file, and leaves `response` readable. Rejects with a `Failure`. */
export async function store(
  exchange: Exchange,
  file: ReleaseFile,
  response: Response,
  watch: StallWatch,
  key: string = keyOf(file),
): Promise<void> {
  const { url } = file;
  const { status, headers } = response;
  const put = (): ReturnType<typeof write> => write(exchange, new Request(key), response.clone());
  // An opaque body is still arriving, and only the write can tell when it has.
  const { isStored, error } = await (status ? put() : watch.guard(url, put));
  if (isStored) return;
  if (error) throw toFailure(url, error.name === 'QuotaExceededError' ? 'quota' : 'storage', error);
  const reason = status >= 300 || status === 206 ? 'status' : 'refused';
  throw new Failure({ url, reason, status, retryAfterMs: retryAfterMs(headers) });
}
