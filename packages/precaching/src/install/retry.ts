import { isRetryable, type Failure } from './failure';

const FIRST_PAUSE_MS = 500;

/** A browser gives an install only minutes. */
const LONGEST_PAUSE_MS = 10_000;

const pauseAfter = ({ details: { retryAfterMs = 0 } }: Failure, tries: number): number =>
  Math.min(Math.max(retryAfterMs, FIRST_PAUSE_MS * 3 ** tries), LONGEST_PAUSE_MS);

function pause(ms: number, stop: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, ms);
    stop.addEventListener('abort', () => resolve());
  });
}

/** The HTTP cache may have kept a wrong answer, a 404 too, from a deploy that was half done. */
const mayBeFromHTTPCache = (failure: Failure): boolean =>
  !isRetryable(failure) &&
  !failure.details.isUncached &&
  !['quota', 'refused'].includes(failure.details.reason);

/** Repeats `attempt` while it gives a failure that may pass, and gives the last one. */
export async function retry(
  attempt: (cache: RequestCache) => Promise<Failure | undefined>,
  cache: RequestCache,
  retries: number,
  stop: AbortSignal,
): Promise<Failure | undefined> {
  for (let tries = 0; ;) {
    const failure = await attempt(cache);
    if (!failure || stop.aborted) return failure;
    if (isRetryable(failure) && tries < retries) await pause(pauseAfter(failure, tries++), stop);
    else if (cache === 'reload' || !mayBeFromHTTPCache(failure)) return failure;
    cache = 'reload';
  }
}
