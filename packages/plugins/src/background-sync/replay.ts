import { assert, logger, SwitchyardError } from '@switchyard/core';
import { discard, retryAfterMs } from '@switchyard/core/internal';
import { ATTEMPT_MS, FIRST_BACK_OFF_MS, LONGEST_PAUSE_MS, SLOWEST_BYTES_PER_MS } from './limits';
import { currentLine, queueNameOf } from './owners';
import { setAside, type OpenEntry } from './QueueReader';
import {
  outermostRecord,
  removeRecords,
  unattempted,
  updateRecords,
  type EntryRecord,
} from './records';
import type { ReplayOptions, ReplayVerdict } from './types';
import { defaultVerdict, isRedirect, pauseMs } from './verdict';

export const replayFailed = (name: string, details?: Record<string, unknown>): SwitchyardError =>
  new SwitchyardError(
    'queue-replay-failed',
    { name, ...details },
    __DEV__ &&
      `Queue "${name}" stopped: the server cannot be reached or asked for a pause. What is left is sent later.`,
  );

/** The milliseconds until an automatic replay may send this entry. */
export function timeUntilDue(record: EntryRecord | undefined): number {
  const { backOffUntil, retryAfter } = record ?? unattempted;
  const now = Date.now();
  // A pause longer than any that is set means that the clock was put back.
  const ownPause = backOffUntil - now > LONGEST_PAUSE_MS * 2 ? 0 : backOffUntil - now;
  return Math.max(ownPause, retryAfter - now, 0);
}

/** Gives nothing, and sends nothing, if the entry's owner is no longer signed in. */
async function send(
  { record, entry, body }: OpenEntry,
  { requestWillReplay, judgeResponse }: ReplayOptions,
): Promise<{ response: Response; verdict: ReplayVerdict } | undefined> {
  const request = requestWillReplay
    ? await requestWillReplay({ ...entry, request: entry.request.clone() })
    : entry.request;
  assert(
    request instanceof Request,
    'invalid-callback',
    __DEV__ && 'requestWillReplay must return a Request.',
  );
  if (record.queue !== (await currentLine(queueNameOf(record.queue)))) return undefined;
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(),
    ATTEMPT_MS + body.byteLength / SLOWEST_BYTES_PER_MS,
  );
  try {
    const { referrer, referrerPolicy } = request;
    const response = await fetch(judgeResponse ? request.clone() : request, {
      signal: controller.signal,
      referrer,
      referrerPolicy,
      // With `error`, a redirect would look like being offline.
      redirect: request.redirect === 'follow' ? 'follow' : 'manual',
    });
    const verdict =
      (await judgeResponse?.({ ...entry, request, response })) ?? defaultVerdict(response);
    discard(response);
    assert(
      ['accepted', 'retry', 'refused'].includes(verdict),
      'invalid-callback',
      __DEV__ && 'judgeResponse must return "accepted", "retry", "refused" or nothing.',
    );
    return { response, verdict };
  } finally {
    clearTimeout(timer);
  }
}

/** The entry to send, and those that the app took with it and has no more use for. */
export type NextEntry = OpenEntry & { dropped?: EntryRecord[] };

/**
 * Sends what `next` gives, with the lock held. Gives the status if it stops because the server asks
 * for a retry, and rejects if it gets no answer.
 */
export async function replay(
  next: () => Promise<NextEntry | undefined>,
  options: ReplayOptions,
): Promise<number | undefined> {
  for (;;) {
    const opened = await next();
    if (!opened) return undefined;
    const { record, dropped = [] } = opened;
    const { attempts, retryAfter } = record;
    const queue = queueNameOf(record.queue);
    if (retryAfter > Date.now()) throw replayFailed(queue, { retryAfter });

    const sent = await send(opened, options).catch((error: unknown) => {
      throw replayFailed(queue, { error });
    });
    if (!sent) continue;
    const { response, verdict } = sent;
    const { status } = response;
    if (__DEV__) logger.log(`Queue "${queue}" replayed`, opened.entry.request.url, status, verdict);

    if (verdict === 'accepted') {
      await removeRecords([record, ...dropped]);
    } else if (verdict === 'refused') {
      await setAside(record, isRedirect(response) ? 'redirected' : 'refused', status);
    } else {
      const asked = retryAfterMs(response.headers);
      const askedPause = { retryAfter: asked && Date.now() + asked };
      if (attempts + 1 < (options.maxAttempts ?? Infinity)) {
        const backOffUntil = Date.now() + pauseMs(FIRST_BACK_OFF_MS, attempts);
        await updateRecords([record], { ...askedPause, attempts: attempts + 1, backOffUntil });
        return status;
      }
      await setAside(record, 'exhausted', status);
      // The server asked the whole queue to wait.
      const following = asked && (await outermostRecord(record.queue, 'front'));
      if (following) await updateRecords([following], askedPause);
    }
  }
}
