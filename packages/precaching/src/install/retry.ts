import { mayPass, type Failure } from './failure';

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
    if (mayPass(failure) && tries < retries) await pause(pauseAfter(failure, tries++), stop);
    // The HTTP cache may have kept the wrong file from a deploy that was half done.
    else if (
      cache === 'reload' ||
      !['integrity', 'content-type', 'sign-in'].includes(failure.details.reason)
    )
      return failure;
    cache = 'reload';
  }
}
