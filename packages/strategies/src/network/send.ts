import { SwitchyardError } from '@switchyard/core';
import { orAfter } from '../orAfter';
import type { Strategy } from '../Strategy';

/** Rejects if `response` has not come by the strategy's hard deadline. */
export function withDeadline<Answer extends Response | undefined>(
  response: Promise<Answer>,
  { networkDeadlineSeconds: seconds }: Strategy,
): Promise<Answer> {
  return orAfter(response, seconds, async () => {
    throw new SwitchyardError(
      'network-deadline',
      { seconds },
      __DEV__ && `The server sent no answer within networkDeadlineSeconds (${seconds}).`,
    );
  });
}

/** Fetches with the strategy's options. With a `controller`, that aborts it in place of the request's signal. */
export function send(
  request: Request,
  strategy: Strategy,
  controller?: AbortController,
): Promise<Response> {
  const { fetchOptions } = strategy;
  const { referrer, referrerPolicy } = request;
  // Any option at all resets the referrer, changes a navigation's mode and drops a media element's Range.
  const init =
    controller && !request.headers.has('range')
      ? { signal: controller.signal, referrer, referrerPolicy, ...fetchOptions }
      : fetchOptions;
  const response = fetch(request, request.mode === 'navigate' ? undefined : init);
  return withDeadline(response, strategy).catch((error: unknown) => {
    controller?.abort();
    throw error;
  });
}
