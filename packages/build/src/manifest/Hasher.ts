import { createHash, type Hash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import type { Content } from './Manifest';

/** Revisions are MD5 because Workbox's are: a site that moves over downloads nothing again. */
export const revisionOf = (content: string | Uint8Array): string =>
  createHash('md5').update(content).digest('hex');

/** The worker hashes a download in blocks of this size: see install/contentHash.ts in @switchyard/precaching. */
const BLOCK_BYTES = 4_194_304;

const afterBlock = (last: Uint8Array): Hash => createHash('sha256').update(last);

export interface Hashed {
  revision: string;
  content: Content;
}

/** A file's revision, and the hash by which the worker verifies it, from one reading of its `chunks`. */
function hashChunks(path: string, chunks: Iterable<Uint8Array>, read: () => Buffer): Hashed {
  const revision = createHash('md5');
  let block = afterBlock(new Uint8Array(32));
  let size = 0;
  for (let chunk of chunks) {
    revision.update(chunk);
    while (chunk.length > 0) {
      const part = chunk.subarray(0, BLOCK_BYTES - (size % BLOCK_BYTES));
      chunk = chunk.subarray(part.length);
      block.update(part);
      size += part.length;
      if (size % BLOCK_BYTES === 0) block = afterBlock(block.digest());
    }
  }
  const hash = `${size}:${block.digest('base64').slice(0, 12)}`;
  return { revision: revision.digest('hex'), content: { path, size, hash, read } };
}

/** For a file that is in memory, under its `path` in the site. */
export const contentOf = (path: string, bytes: Buffer): Hashed =>
  hashChunks(path, [bytes], () => bytes);

/** Reads every file through one buffer, so that memory does not grow with their size. */
export class Hasher {
  readonly #buffer = Buffer.allocUnsafe(256 * 1024);

  /** For the file at `source` on disk, under its `path` in the site. */
  contentOf(path: string, source: string): Hashed {
    return hashChunks(path, this.#chunksOf(source), () => readFileSync(source));
  }

  *#chunksOf(source: string): Generator<Uint8Array> {
    const file = openSync(source, 'r');
    try {
      for (;;) {
        const length = readSync(file, this.#buffer);
        if (length === 0) return;
        yield this.#buffer.subarray(0, length);
      }
    } finally {
      closeSync(file);
    }
  }
}
