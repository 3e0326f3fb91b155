export const toRequest = (input: RequestInfo | URL): Request =>
  input instanceof Request ? input : new Request(input);

/**
 * A request to hand on, leaving this one's body readable. The event's own GET goes as it is:
 * Chromium may have sent it already, and would send a clone again.
 */
export const spare = (request: Request, event: ExtendableEvent | undefined): Request =>
  request.method === 'GET' && request === (event as FetchEvent | undefined)?.request
    ? request
    : request.clone();
