import { assert } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';

/**
 * One stream of all parts in order, each read only as fast as the stream is. `done` resolves when
 * it has ended or been cancelled, and rejects if a part failed.
 */
export function concatenate(parts: readonly Part[]): {
  done: Promise<void>;
  stream: ReadableStream;
} {
  assert(
    Array.isArray(parts),
    'invalid-option',
    __DEV__ && 'concatenate: pass an array of sources, or of their promises.',
    { option: 'parts' },
  );
  const readers = Array.from(parts as readonly Part[], readerOf);
  // A part's failure is met when its turn comes.
  for (const reader of readers) reader.catch(ignore);

  let finish: () => void;
  let fail: (error: unknown) => void;
  const done = new Promise<void>((resolve, reject) => {
    finish = resolve;
    fail = reject;
  });
  // The stream carries the same error.
  done.catch(ignore);

  /** Also reaches the parts that have yet to arrive. */
  function cancelRest(reason: unknown): void {
    for (const reader of readers.splice(0)) reader.then((it) => it?.cancel(reason)).catch(ignore);
  }

  const stream = new ReadableStream({
    async pull(controller) {
      try {
        while (readers.length) {
          const result = await (await readers[0])?.read();
          if (result && !result.done) return controller.enqueue(result.value);
          void readers.shift();
        }
        controller.close();
        finish();
      } catch (error) {
        cancelRest(error);
        fail(error);
        throw error;
      }
    },
    cancel(reason) {
      cancelRest(reason);
      finish();
    },
  });
  return { done, stream };
}

/** `concatenate` as a 200 response. The default `Content-Type` is `text/html`. */
export function concatenateToResponse(
  parts: readonly Part[],
  headersInit?: HeadersInit,
): { done: Promise<void>; response: Response } {
  const headers = new Headers(headersInit);
  if (!headers.has('content-type')) headers.set('content-type', 'text/html');
  const { done, stream } = concatenate(parts);
  return { done, response: new Response(stream, { headers }) };
}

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
