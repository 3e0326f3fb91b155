import { assert } from '../errors';
import { hasNoBody } from './response';

/**
 * Copies a same-origin response, leaving the original readable. The copy has no URL and is not
 * marked as redirected. `modifier` may change its status and headers.
 */
export async function copyResponse(
  response: Response,
  modifier?: (init: ResponseInit) => ResponseInit,
): Promise<Response> {
  // A response built in the worker has no URL, and neither has an opaque one.
  const origin = response.url ? new URL(response.url).origin : location.origin;
  assert(
    response.status && origin === location.origin,
    'cross-origin-copy-response',
    __DEV__ &&
      'copyResponse: only a readable response from this origin can be copied. Use the response as it is.',
    { url: response.url },
  );
  const { status, statusText } = response;
  const given = { headers: new Headers(response.headers), status, statusText };
  const init: ResponseInit = modifier?.(given) ?? given;
  const headers = new Headers(init.headers);
  // Workbox's copy is made from a blob, which brings its type along.
  const type = response.headers.get('content-type');
  if (type && !headers.has('content-type')) headers.set('content-type', type);
  const body = hasNoBody(init.status ?? status) ? null : response.clone().body;
  return new Response(body, { ...init, headers });
}
