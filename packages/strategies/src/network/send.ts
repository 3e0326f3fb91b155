import { SwitchyardError } from '@switchyard/core';
import type { Strategy } from '../Strategy';

/** Rejects if `response` has not come by the strategy's hard deadline. */
export function withDeadline<Value>(
  response: Promise<Value>,
  { networkDeadlineSeconds: seconds }: Strategy,
  controller?: AbortController,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer =
      seconds &&
      setTimeout(() => {
        reject(
          new SwitchyardError(
            'network-deadline',
            { seconds },
            __DEV__ && `The server sent no answer within networkDeadlineSeconds (${seconds}).`,
          ),
        );
        controller?.abort();
      }, seconds * 1000);
    void response.then(resolve, reject).then(() => clearTimeout(timer));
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
  return withDeadline(
    fetch(request, request.mode === 'navigate' ? undefined : init),
    strategy,
    controller,
  );
}
