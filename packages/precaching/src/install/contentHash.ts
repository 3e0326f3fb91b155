// The hash by which the build and the worker both know a file: `<size>:<12 characters of base64>`.
// Web Crypto cannot hash a stream, so each block is hashed together with the hash of the blocks before
// it, starting from 32 zeros. The build's side of this is in its manifest/Hasher.ts.

/** A smaller file is held in memory while it is checked. A larger one is not. */
export const BLOCK_BYTES = 4_194_304;

const CHAIN_BYTES = 32;

export interface Content {
  hash: string;
  /** All of the file, unless it is a large one. */
  bytes: Uint8Array | undefined;
}

export const sizeIn = (hash: string | undefined): number => parseInt(hash ?? '') || 0;

/** Uses up a response to hash its body. `onChunk` is told how many bytes have arrived so far. */
export async function readContent(
  { body }: Response,
  onChunk?: (size: number) => void,
): Promise<Content> {
  let buffer = new Uint8Array(CHAIN_BYTES);
  let size = 0;
  const end = (): number => CHAIN_BYTES + (size % BLOCK_BYTES);
  const digest = async (length?: number): Promise<Uint8Array> =>
    new Uint8Array(await crypto.subtle.digest('SHA-256', buffer.subarray(0, length)));

  for (const reader = body?.getReader(); ;) {
    let chunk = (await reader?.read())?.value;
    if (!chunk) break;
    while (chunk.length > 0) {
      const part = chunk.subarray(0, CHAIN_BYTES + BLOCK_BYTES - end());
      chunk = chunk.subarray(part.length);
      if (end() + part.length > buffer.length) {
        const smaller = buffer;
        buffer = new Uint8Array(Math.min((end() + part.length) * 2, CHAIN_BYTES + BLOCK_BYTES));
        buffer.set(smaller);
      }
      buffer.set(part, end());
      size += part.length;
      if (size % BLOCK_BYTES === 0) buffer.set(await digest());
    }
    onChunk?.(size);
  }
  return {
    hash: `${size}:${btoa(String.fromCharCode(...(await digest(end())))).slice(0, 12)}`,
    bytes: size < BLOCK_BYTES ? buffer.subarray(CHAIN_BYTES, end()) : undefined,
  };
}
