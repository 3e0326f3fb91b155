import { askedRanges, contentRange, toRange, wantsPart, type ByteRange } from './ranges';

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

/** A 206 of one range of `blob`, which is the body of `whole`. A 416 if no byte of it exists. */
export const onePart = (whole: Response, blob: Blob, range: ByteRange | undefined): Response =>
  range && range[0] < blob.size
    ? partial(whole, blob.slice(...range), range[1] - range[0], {
        'content-range': contentRange(range, blob.size),
      })
    : new Response(null, {
        status: 416,
        statusText: 'Range Not Satisfiable',
        headers: { 'content-range': `bytes */${blob.size}` },
      });

/** Answers a request's `Range` from a whole response, which it uses up. Several ranges get the whole. */
export async function cutStored(request: Request, response: Response): Promise<Response> {
  if (!wantsPart(request, response)) return response;
  // A blob can stay on disk, and its slices are views. An ArrayBuffer would be a copy in memory.
  const blob = await response.blob();
  const range = toRange(askedRanges(request), blob.size);
  return range ? onePart(response, blob, range) : new Response(blob, response);
}
