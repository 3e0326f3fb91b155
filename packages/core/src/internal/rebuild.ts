/** A response with another body or other headers. Unlike a clone, it has lost its URL and type. */
export const rebuild = (
  { status, statusText }: Response,
  body: BodyInit | null,
  headers: Headers,
): Response =>
  // Some browsers give these statuses an empty body, which the constructor refuses.
  new Response([204, 205, 304].includes(status) ? null : body, { status, statusText, headers });
