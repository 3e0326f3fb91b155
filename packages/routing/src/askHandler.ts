import type { Handler, RouteHandlerCallbackOptions } from '@switchyard/core';

/** A handler's answer. As in Workbox, one that returns nothing at once leaves the request to the browser. */
export function askHandler<Params>(
  handler: Handler<Params>,
  options: RouteHandlerCallbackOptions<Params>,
): Promise<Response> | undefined {
  try {
    const answer = handler.handle(options) as Promise<Response> | Response | undefined;
    return answer ? Promise.resolve(answer) : undefined;
  } catch (error) {
    return Promise.reject(error);
  }
}
