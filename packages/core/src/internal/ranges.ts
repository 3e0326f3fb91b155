// Which bytes a request asks for: RFC 9110, sections 13.1.5 and 14.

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
