/** Some browsers give these statuses an empty body, which the `Response` constructor refuses. */
export const hasNoBody = (status: number): boolean => [204, 205, 304].includes(status);

/**
 * Uses up a response and makes it anew. Unlike a clone, the result has lost its URL, its type, the
 * headers that CORS hides and a script's code cache. docs/guarantees.md lists each use.
 */
export function rebuild(response: Response, headers: Headers = response.headers): Response {
  const { status, statusText, body } = response;
  return new Response(hasNoBody(status) ? null : body, { status, statusText, headers });
}

export function withoutVary(response: Response): Response {
  const headers = new Headers(response.headers);
  headers.delete('vary');
  return rebuild(response, headers);
}

/** The request headers that a response's `Vary` names, in lower case. */
export const varyNames = ({ headers }: Response): string[] =>
  headers
    .get('vary')
    ?.toLowerCase()
    .match(/[\w*-]+/g) ?? [];
