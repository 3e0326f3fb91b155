import { assert } from '@switchyard/core';

export const DEFAULT_HEADERS: readonly string[] = ['content-length', 'etag', 'last-modified'];

export const sharedHeaders = (a: Response, b: Response, names: readonly string[]): string[] =>
  names.filter((name) => a.headers.has(name) && b.headers.has(name));

/** Compares two responses by these headers. If they have none of them in common, they count as the same. */
export function responsesAreSame(
  a: Response,
  b: Response,
  headersToCheck: readonly string[] = DEFAULT_HEADERS,
): boolean {
  assert(
    a instanceof Response && b instanceof Response && Array.isArray(headersToCheck),
    'invalid-responses-are-same-args',
    __DEV__ && 'responsesAreSame: pass two Responses and an array of header names.',
  );
  return (
    !sharedHeaders(a, b, headersToCheck).length ||
    headersToCheck.every((name) => a.headers.get(name) === b.headers.get(name))
  );
}
