import { contentRange, selectRanges, wantsPart, type ByteRange } from './ranges';

/** A 206 of `length` bytes, with the headers of `whole` and those in `changes`. */
export function partial(
  whole: Response,
  body: BodyInit,
  length: number,
  changes: Record<string, string>,
): Response {
  const headers = new Headers(whole.headers);
  // The browser has decoded the body already.
  headers.delete('content-encoding');
  headers.set('accept-ranges', 'bytes');
  headers.set('content-length', String(length));
  for (const [name, value] of Object.entries(changes)) headers.set(name, value);
  return new Response(body, { status: 206, statusText: 'Partial Content', headers });
}

/**
 * Answers a request's `Range` from a whole response, which it uses up: with a 206, with a 416 if no
 * byte asked for exists, or with the whole. Without `joinParts`, so does it for several ranges.
 */
export async function cutStored(
  request: Request,
  response: Response,
  joinParts?: (whole: Response, blob: Blob, ranges: ByteRange[]) => Response,
): Promise<Response> {
  if (!wantsPart(request, response)) return response;
  // A blob can stay on disk, and its slices are views. An ArrayBuffer would be a copy in memory.
  const blob = await response.blob();
  const ranges = selectRanges(request, blob.size);
  if (!ranges || ranges.length > 1)
    return (ranges && joinParts?.(response, blob, ranges)) ?? new Response(blob, response);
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
