import { assert } from '@switchyard/core';

export type StreamSource = Response | ReadableStream | BodyInit;

/** A source, or the promise of one. */
export type Part = StreamSource | PromiseLike<StreamSource>;

/** A reader of the part's bytes, or nothing for a response without a body, such as a 204. */
export async function readerOf(
  part: Part,
  index: number,
): Promise<ReadableStreamDefaultReader | undefined> {
  const source = await part;
  assert(
    source !== undefined && source !== null,
    'missing-streams-source',
    __DEV__ && `Part ${index} of a stream is ${source}. Check for a cache miss first.`,
    { index },
  );
  if (source instanceof ReadableStream) return source.getReader();
  const { body, status, type } = source instanceof Response ? source : new Response(source);
  assert(
    status,
    'opaque-streams-source',
    __DEV__ &&
      `Part ${index} of a stream is an ${type} response, which cannot be read. Fetch it with CORS, and follow redirects.`,
    { index, type },
  );
  return body?.getReader();
}
