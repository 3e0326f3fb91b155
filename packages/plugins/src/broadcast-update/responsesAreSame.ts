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

const STEP_BYTES = 1_048_576;

/** Compares two bodies a slice at a time, and leaves both readable. */
export async function bodiesAreSame(first: Response, second: Response): Promise<boolean> {
  const [a, b] = await Promise.all([first.clone().blob(), second.clone().blob()]);
  if (a.size !== b.size) return false;
  for (let start = 0; start < a.size; start += STEP_BYTES) {
    const read = async (blob: Blob): Promise<Uint8Array> =>
      new Uint8Array(await blob.slice(start, start + STEP_BYTES).arrayBuffer());
    const [left, right] = await Promise.all([read(a), read(b)]);
    if (left.some((byte, index) => byte !== right[index])) return false;
  }
  return true;
}
