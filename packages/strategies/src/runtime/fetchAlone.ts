import { SwitchyardError } from '@switchyard/core';
import { discard, orAfter } from '@switchyard/core/internal';
import type { Exchange, Fetched } from '../gate/Exchange';
import { fetchWith } from '../gate/send';
import { writeOrder } from './WriteOrder';

/**
 * Rejects if `answer` has not come by the hard deadline. The fetch is not aborted, since a signal
 * would change the request; a late answer is let go.
 */
export function withDeadline<Answer>(
  { options: { networkDeadlineSeconds: seconds } }: Exchange,
  answer: Promise<Answer>,
  letGo: (late: Answer) => void,
): Promise<Answer> {
  const expire = async (): Promise<never> => {
    throw new SwitchyardError(
      'network-deadline',
      { seconds },
      __DEV__ && `The server sent no answer within networkDeadlineSeconds (${seconds}).`,
    );
  };
  return orAfter(answer, seconds, expire, letGo);
}

/** A fetch of this request's own, within the deadline. */
export async function fetchAlone(exchange: Exchange, request: Request): Promise<Fetched> {
  const ticket = writeOrder.nextTicket();
  const response = await withDeadline(exchange, fetchWith(request, exchange.options), discard);
  return { request, ticket, response };
}
