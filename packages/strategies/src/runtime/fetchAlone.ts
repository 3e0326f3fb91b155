import { SwitchyardError } from '@switchyard/core';
import type { Fetched, GateOptions } from '../gate/Exchange';
import { orAfter } from '../gate/orAfter';
import { fetchWith } from '../gate/send';
import { writeOrder } from './WriteOrder';

/**
 * Rejects if `response` has not come by the hard deadline. The fetch is not aborted, since a signal
 * would change the request; a late answer's body is cancelled.
 */
export function withDeadline<Answer extends Response | undefined>(
  response: Promise<Answer>,
  { networkDeadlineSeconds: seconds }: GateOptions,
): Promise<Answer> {
  return orAfter(response, seconds, async () => {
    throw new SwitchyardError(
      'network-deadline',
      { seconds },
      __DEV__ && `The server sent no answer within networkDeadlineSeconds (${seconds}).`,
    );
  });
}

/** A fetch of this request's own, within the deadline. */
export async function fetchAlone(
  request: Request,
  options: GateOptions,
): Promise<Omit<Fetched, 'request'>> {
  const ticket = writeOrder.nextTicket();
  return { ticket, response: await withDeadline(fetchWith(request, options), options) };
}
