import { assert } from '@switchyard/core';
import { leastSize } from '@switchyard/core/internal';
import { BUFFER_BYTES } from './limits';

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
