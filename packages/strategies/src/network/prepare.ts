import { SwitchyardError } from '@switchyard/core';
import { passThrough } from '../hooks';
import type { StrategyHandler } from '../StrategyHandler';

/**
 * A request to hand on, leaving this one's body readable. The event's own GET goes as it is:
 * Chromium may have sent it already, and would send a clone again.
 */
export const spare = ({ event }: StrategyHandler, request: Request): Request =>
  request.method === 'GET' && request === (event as FetchEvent).request ? request : request.clone();

/** The request as the plugins want it sent. */
export function prepare(handler: StrategyHandler, request: Request): Promise<Request> {
  return passThrough(handler, 'requestWillFetch', request, (value) => ({
    request: spare(handler, value),
  })).catch((error: unknown) => {
    throw new SwitchyardError(
      'plugin-error-request-will-fetch',
      { error },
      __DEV__ &&
        `A requestWillFetch hook threw, so ${request.url} was not fetched. ${String(error)}`,
    );
  });
}
