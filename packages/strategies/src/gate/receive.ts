import { assert } from '@switchyard/core';
import { leastSize } from '@switchyard/core/internal';

/**
 * Reads ahead on a clone, so that `response` holds its body. Resolves with true once that has arrived
 * whole, or with false once it reaches `limit` bytes. Rejects if it breaks off or `signal` aborts.
 */
export function receive(
  response: Response,
  signal: AbortSignal,
  limit: number,
  onChunk?: () => unknown,
): Promise<boolean> {
  return new Promise((resolve, reject) => {
    let size = 0;
    const counter = new WritableStream<Uint8Array>({
      write(chunk) {
        onChunk?.();
        size += chunk.length;
        if (size >= limit) resolve(false);
      },
      close() {
        assert(
          size >= leastSize(response),
          'truncated-body',
          __DEV__ && `${response.url} ended before its Content-Length.`,
        );
      },
    });
    // An aborted pipe settles only once the other clones are done too.
    signal.addEventListener('abort', () => reject(signal.reason));
    const piped = response.clone().body?.pipeTo(counter, { signal });
    Promise.resolve(piped).then(() => resolve(true), reject);
  });
}
