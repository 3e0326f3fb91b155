import { assert } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import { readerOf, type Part } from './source';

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
