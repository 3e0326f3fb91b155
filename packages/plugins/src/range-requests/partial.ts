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
