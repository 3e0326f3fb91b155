import { assert } from '@switchyard/core';
import {
  contentRange,
  onePart,
  partial,
  wantsPart,
  type ByteRange,
} from '@switchyard/core/internal';
import { selectRanges } from './selectRanges';

function multipart(whole: Response, blob: Blob, ranges: ByteRange[]): Response {
  const boundary = crypto.randomUUID();
  const type = whole.headers.get('content-type') ?? 'application/octet-stream';
  const body = new Blob([
    ...ranges.flatMap((range) => [
      `--${boundary}\r\nContent-Type: ${type}\r\nContent-Range: ${contentRange(range, blob.size)}\r\n\r\n`,
      blob.slice(...range),
      '\r\n',
    ]),
    `--${boundary}--\r\n`,
  ]);
  return partial(whole, body, body.size, {
    'content-type': `multipart/byteranges; boundary=${boundary}`,
  });
}

/**
 * Answers a request's `Range` from a whole response, which it uses up: with a 206, with a 416 if
 * no byte asked for exists, or with the whole where RFC 9110 has the header ignored.
 */
export async function createPartialResponse(
  request: Request,
  response: Response | undefined,
): Promise<Response> {
  assert(
    request instanceof Request,
    'invalid-partial-response-args',
    __DEV__ && 'createPartialResponse: pass a Request and a Response.',
  );
  // As in Workbox, whose users pass on what `caches.match` gave.
  if (!(response instanceof Response))
    return new Response(null, { status: 416, statusText: 'Range Not Satisfiable' });
  if (!wantsPart(request, response)) return response;
  const blob = await response.blob();
  const ranges = selectRanges(request, blob.size);
  if (!ranges) return new Response(blob, response);
  return ranges.length > 1 ? multipart(response, blob, ranges) : onePart(response, blob, ranges[0]);
}
