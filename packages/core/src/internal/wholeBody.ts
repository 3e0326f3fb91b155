// What a response's headers say of where its body ends.

export const isEndless = ({ headers }: Response): boolean =>
  /event-stream|x-mixed-replace/i.test(headers.get('content-type') ?? '');

/** The `Content-Length`, which some servers send twice, or 0. */
export const declaredSize = ({ headers }: Response): number =>
  parseInt(headers.get('content-length') ?? '') || 0;

/** The fewest bytes that a whole body has. WebKit ends a body that was cut off without an error. */
export function leastSize(response: Response): number {
  const { headers, type, url } = response;
  if (!url || headers.has('content-encoding') || headers.has('transfer-encoding')) return 0;
  const length = declaredSize(response);
  // CORS hides the encoding, and compression can add some bytes.
  return type === 'cors' ? length * 0.998 - 64 : length;
}
