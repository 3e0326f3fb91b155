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

/** The ranges asked for that lie within `size` bytes, or `undefined` where the answer is the whole. */
export function selectRanges({ headers }: Request, size: number): ByteRange[] | undefined {
  const specs = (headers.get('range') ?? '')
    .slice('bytes='.length)
    .split(',')
    .filter((spec) => spec.trim());
  const ranges: ByteRange[] = [];
  for (const spec of specs) {
    const [, first, last] = /^\s*(\d*)-(\d*)\s*$/.exec(spec) ?? [];
    if (!first && !last) return;
    const start = first ? Number(first) : Math.max(size - Number(last), 0);
    const end = first && last ? Number(last) + 1 : Infinity;
    if (Number(last || Infinity) < Number(first)) return;
    // The end of an empty body can be asked for, but no Content-Range can describe it.
    if (!size && !first && Number(last)) return;
    if (start < size) ranges.push([start, Math.min(end, size)]);
  }
  // Ranges that overlap could add up to many times the whole.
  const total = ranges.reduce((sum, [start, end]) => sum + end - start, 0);
  return specs.length && total <= size ? ranges : undefined;
}

export const contentRange = ([start, end]: ByteRange, size: number | '*'): string =>
  `bytes ${start}-${end - 1}/${size}`;
