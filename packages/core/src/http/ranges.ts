// Which bytes a request asks for, and the 206 that answers it: RFC 9110, sections 13.1.5 and 14.

/** As for `slice`: `end` is the first byte left out. */
export type ByteRange = [start: number, end: number];

/** Whether `If-Range`, if there is one, names this very response. A weak tag never does. */
function isCurrent({ headers: asked }: Request, { headers }: Response): boolean {
  const validator = asked.get('if-range');
  return (
    validator === null ||
    (!validator.startsWith('W/') &&
      validator === headers.get(validator.startsWith('"') ? 'etag' : 'last-modified'))
  );
}

/** Whether `request` asks for bytes that can be cut from `response`. */
export const wantsPart = (request: Request, response: Response): boolean =>
  request.method === 'GET' &&
  response.status === 200 &&
  /^bytes=/i.test(request.headers.get('range') ?? '') &&
  isCurrent(request, response);

/** What a request's `Range` says after its unit. */
export const askedRanges = ({ headers }: Request): string =>
  (headers.get('range') ?? '').slice('bytes='.length);

/** One range, ended at `size`, so that it may hold no byte. `undefined` where the answer is the whole. */
export function toRange(spec: string, size: number): ByteRange | undefined {
  const [, first, last] = /^\s*(\d*)-(\d*)\s*$/.exec(spec) ?? [];
  if (first) {
    const [start, lastByte] = [Number(first), Number(last || Infinity)];
    return lastByte < start ? undefined : [start, Math.min(lastByte + 1, size)];
  }
  // The end of an empty body can be asked for, but no Content-Range can describe it.
  return last && (size || !Number(last)) ? [Math.max(size - Number(last), 0), size] : undefined;
}

export const contentRange = ([start, end]: ByteRange, size: number | '*'): string =>
  `bytes ${start}-${end - 1}/${size}`;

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

export function concat(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}
