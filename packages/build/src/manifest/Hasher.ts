import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';

/** Revisions are MD5 because Workbox's are: a site that moves over downloads nothing again. */
export const revisionOf = (content: string | Uint8Array): string =>
  createHash('md5').update(content).digest('hex');

/** Reads every file through one buffer, so that memory does not grow with their size. */
export class Hasher {
  readonly #buffer = Buffer.allocUnsafe(256 * 1024);

  revisionOf(path: string): string {
    const hash = createHash('md5');
    const file = openSync(path, 'r');
    try {
      for (;;) {
        const length = readSync(file, this.#buffer);
        if (length === 0) return hash.digest('hex');
        hash.update(this.#buffer.subarray(0, length));
      }
    } finally {
      closeSync(file);
    }
  }
}
