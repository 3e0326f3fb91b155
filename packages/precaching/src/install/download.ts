// One file's way from the network into the precache.
import {
  discard,
  ignore,
  isEndless,
  isHTML,
  leastSize,
  retryAfterMs,
} from '@switchyard/core/internal';
import { isComplete } from '@switchyard/strategies/internal';
import { anyRevision } from '../cacheKey';
import type { ReleaseFile } from '../Manifest';
import type { PrecacheState } from '../PrecacheState';
import { emptyRecord, OBSERVED, useRecord, type ReleaseRecord } from '../releaseRecord';
import { deleteKeys, type FileAccess } from '../storage';
import { findMismatch } from './checkContent';
import { BLOCK_BYTES, readContent, sizeIn } from './contentHash';
import { Failure, toFailure, type PrecacheFailureReason } from './failure';
import { isSignIn } from './isSignIn';
import type { StallWatch } from './StallWatch';
import { judge, type Doubt, type EarlierForm } from './verify';

/** One try at getting a file. */
export interface Attempt {
  precache: PrecacheState;
  access: FileAccess;
  file: ReleaseFile;
  key: string;
  watch: StallWatch;
  stop?: AbortSignal;
  /** The precache's record, if that has been read already. */
  record?: ReleaseRecord;
  /** Nothing reads the key yet, so a large file can go there while it is checked. */
  mayStream?: boolean;
  /** Told how many bytes have arrived so far. */
  onChunk?: (size: number) => void;
}

/** A file that has arrived whole and passed its checks. */
export interface Download {
  response: Response;
  /** The build's hash if there is one, or else that of the content, marked as `OBSERVED`. */
  hash: string;
  doubt: Doubt | undefined;
  /** Set for a large file, which is in the cache already. Its response is used up. */
  isStored: boolean;
}

/** The hashes that the build gave a file's URL in other releases. */
async function earlierForms({ precache, file, key, record }: Attempt): Promise<EarlierForm[]> {
  const { hashes, provisional } =
    record ?? (await useRecord(precache.cacheName).catch(ignore)) ?? emptyRecord();
  const start = key.split('?')[0]!;
  const isSameURL = (other: string): boolean =>
    other.startsWith(start) && anyRevision(other) === anyRevision(key);
  // What was stored unverified may have been rewritten just as this download is.
  return Object.keys(hashes)
    .filter(
      (other) =>
        isSameURL(other) && hashes[other] !== file.hash && !hashes[other]!.endsWith(OBSERVED),
    )
    .map((other) => ({ hash: hashes[other]!, wasRewritten: !!provisional[other] }));
}

/** Writes a file, and uses up `response`. Rejects with a `Failure`. */
export async function store(
  { access, file: { url }, key, watch }: Attempt,
  response: Response,
): Promise<void> {
  const { status, headers } = response;
  const put = (): Promise<boolean> => access.put(key, response);
  try {
    // An opaque body is still arriving, and only the write can tell when it has.
    if (isComplete(response, new Request(key)) && (await (status ? put() : watch.guard(url, put))))
      return;
  } catch (error) {
    const isFull = (error as Error)?.name === 'QuotaExceededError';
    throw toFailure(url, isFull ? 'quota' : 'storage', error);
  }
  const reason = status >= 300 || status === 206 ? 'status' : 'refused';
  const isUncached = /no-store/i.test(headers.get('cache-control') ?? '');
  throw new Failure({ url, reason, status, isUncached, retryAfterMs: retryAfterMs(headers) });
}

/** Writes a clone of `response`. If the quota is full, the runtime caches give way and it tries once more. */
export async function storeOrFree(
  attempt: Attempt,
  response: Response,
  hash: string,
): Promise<void> {
  await store(attempt, response.clone()).catch(async (failure: Failure) => {
    if (failure.details.reason !== 'quota') throw failure;
    await attempt.precache.parts.freeStorage?.({ bytes: sizeIn(hash) });
    await store(attempt, response.clone());
  });
}

/**
 * Waits for all of the network's answer, and throws if it is not the file. An error status passes, as
 * a plugin may want it stored. An answer that `mayBeCached` by the browser has to be the very file.
 */
async function check(
  attempt: Attempt,
  response: Response,
  mayBeCached: boolean,
): Promise<Download> {
  const { precache, file, key, watch } = attempt;
  const { url, hash } = file;
  const { status, redirected, url: finalURL } = response;
  const refuse = (reason: PrecacheFailureReason): never => {
    throw new Failure({ url, reason, status, finalURL });
  };
  const isOurs = (href: string): boolean => href.startsWith(`${location.origin}/`);
  watch.progress();
  if (isEndless(response)) refuse('refused');
  // It would pass another origin's content off as this one's.
  if (redirected && isOurs(url) && !isOurs(finalURL)) refuse('redirect');

  // Only a large file that needs no look at its whole body is written as it arrives.
  const isFile = status > 0 && status < 400 && status !== 206;
  const mayStream = attempt.mayStream && isFile && !file.integrity && !isHTML(response);
  let storing: Promise<void> | undefined;
  try {
    const content = await readContent(response.clone(), (size) => {
      watch.progress();
      attempt.onChunk?.(size);
      if (!mayStream || size < BLOCK_BYTES || storing) return;
      storing = store(attempt, response);
      storing.catch(ignore);
    });
    if (sizeIn(content.hash) < leastSize(response)) refuse('network');
    await storing;

    const isExact = content.hash === hash;
    if (!isExact && (await isSignIn(url, response))) refuse('sign-in');
    const mismatch = isFile && (await findMismatch(file, response, isExact));
    if (mismatch) refuse(mismatch);
    let doubt: Doubt | undefined;
    if (hash && isFile && !isExact) {
      if (mayBeCached || file.strict) refuse('mismatch');
      const verdict = await judge(
        file,
        response,
        content,
        await earlierForms(attempt),
        precache.index.manifests,
      );
      doubt = verdict === 'rewritten' || verdict === 'suspect' ? verdict : refuse(verdict);
    }
    return { response, hash: hash ?? content.hash + OBSERVED, doubt, isStored: !!storing };
  } catch (error) {
    discard(response);
    await storing?.then(() => deleteKeys(precache.cacheName, [key])).catch(ignore);
    throw error;
  }
}

/** Fetches `source`, unless that is the answer already, and checks it. Rejects with a `Failure`. */
export function download(attempt: Attempt, source: Request | Response): Promise<Download> {
  const { access, file, watch, stop } = attempt;
  const fetchFile = async (signal: AbortSignal): Promise<Download> =>
    source instanceof Response
      ? check(attempt, source, false)
      : check(
          attempt,
          await access.fetch(new Request(source, { signal })),
          source.cache === 'default',
        );
  return watch.guard(file.url, fetchFile, stop).catch((error: unknown) => {
    throw toFailure(file.url, 'network', error);
  });
}

/** The stored file and the hash of its content, unless it is the wrong one. */
export async function findIntact({ access, file, key }: Attempt): Promise<Download | undefined> {
  const response = await access.match(new Request(key));
  if (!response) return undefined;
  try {
    if (await findMismatch(file, response, !!file.hash)) return undefined;
    // A plugin's hooks are shown the response afterwards.
    const { hash } = await readContent(access.hasPlugins ? response.clone() : response);
    if (hash === (file.hash ?? hash))
      return { response, hash: file.hash ?? hash + OBSERVED, doubt: undefined, isStored: true };
  } catch {
    // An entry whose body cannot be read is as good as a wrong one.
  }
}
