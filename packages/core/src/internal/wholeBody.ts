// What a response's headers say of where its body ends.

export const isEndless = ({ headers }: Response): boolean =>
  /event-stream|x-mixed-replace/i.test(headers.get('content-type') ?? '');

/** The fewest bytes that a whole body has. WebKit ends a body that was cut off without an error. */
export function leastSize({ headers, type, url }: Response): number {
  if (!url || headers.has('content-encoding')) return 0;
  const length = Number(headers.get('content-length'));
  // CORS hides the encoding, and compression can add some bytes.
  return type === 'cors' ? length * 0.998 - 64 : length;
}
