import { concatenate } from './concatenate';
import type { Part } from './source';

/** `concatenate` as a 200 response. The default `Content-Type` is `text/html`. */
export function concatenateToResponse(
  parts: readonly Part[],
  headersInit?: HeadersInit,
): { done: Promise<void>; response: Response } {
  const headers = new Headers(headersInit);
  if (!headers.has('content-type')) headers.set('content-type', 'text/html');
  const { done, stream } = concatenate(parts);
  return { done, response: new Response(stream, { headers }) };
}
