import { assert } from '@switchyard/core';
import { partial } from './partial';
import { contentRange, selectRanges, wantsPart, type ByteRange } from './ranges';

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
  response: Response,
): Promise<Response> {
  assert(
    request instanceof Request && response instanceof Response,
    'invalid-partial-response-args',
    __DEV__ && 'createPartialResponse: pass a Request and a Response.',
  );
  if (!wantsPart(request, response)) return response;
  // A blob can stay on disk, and its slices are views. An ArrayBuffer would be a copy in memory.
  const blob = await response.blob();
  const ranges = selectRanges(request, blob.size);
  if (!ranges) return new Response(blob, response);
  if (ranges.length > 1) return multipart(response, blob, ranges);
  const [range] = ranges;
  return range
    ? partial(response, blob.slice(...range), range[1] - range[0], {
        'content-range': contentRange(range, blob.size),
      })
    : new Response(null, {
        status: 416,
        statusText: 'Range Not Satisfiable',
        headers: { 'content-range': `bytes */${blob.size}` },
      });
}
