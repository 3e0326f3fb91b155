import { logger } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';

/**
 * Answers a fetch event. Chromium turns a rejected answer into an unhandled rejection, so a failure
 * becomes the network error that the page would get anyway. Only one that is a bug is reported.
 */
export function respond(event: FetchEvent, response: Promise<Response>): void {
  // Firefox and WebKit reject this one for a network error, and report that too.
  event.handled?.catch(ignore);
  event.respondWith(
    response.catch((error: Error | undefined) => {
      if (__DEV__) logger.warn('No answer for', event.request.url, error);
      if (error?.name !== 'no-response') reportError(error);
      return Response.error();
    }),
  );
}
