import { assert } from '@switchyard/core';
import { BUFFER_BYTES } from './limits';

/** Lets go of a body. An unread clone would buffer all of it and hold the connection open. */
export function discard(response: { body: ReadableStream | null | void } | undefined): void {
  // Not to be awaited: this settles only once the other clones are done too.
  response?.body?.cancel().catch(() => {});
}

/** The fewest bytes that a whole body has. WebKit ends a body that was cut off without an error. */
function leastSize({ headers, type, url }: Response): number {
  if (!url || headers.has('content-encoding')) return 0;
  const length = Number(headers.get('content-length'));
  // CORS hides the encoding, and compression can add some bytes.
  return type === 'cors' ? length * 0.998 - 64 : length;
}

/**
 * Reads ahead on a clone. Resolves with nothing once the body has arrived whole, or with a stream
 * of all of it once it proves too large to hold. Rejects if it breaks off or `signal` aborts.
 */
export function receive(
  response: Response,
  signal: AbortSignal,
  onChunk?: () => unknown,
): Promise<ReadableStream<Uint8Array> | void> {
  return new Promise((resolve, reject) => {
    let size = 0;
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>(
      {
        transform(chunk, out) {
          onChunk?.();
          out.enqueue(chunk);
          if ((size += chunk.length) >= BUFFER_BYTES) resolve(readable);
        },
        flush() {
          assert(
            size >= leastSize(response),
            'truncated-body',
            __DEV__ && `${response.url} ended before its Content-Length.`,
          );
        },
      },
      {},
      { highWaterMark: BUFFER_BYTES, size: (chunk) => chunk.length },
    );
    // An aborted pipe settles only once the other clones are done too.
    signal.onabort = () => reject(signal.reason);
    Promise.resolve(response.clone().body?.pipeTo(writable, { signal })).then(resolve, reject);
  });
}
