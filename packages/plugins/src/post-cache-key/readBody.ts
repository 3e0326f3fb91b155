import { SwitchyardError } from '@switchyard/core';

/** A request's body, which stays readable. Rejects as soon as it proves longer than `maxBodyBytes`. */
export async function readBody(request: Request, maxBodyBytes: number): Promise<BlobPart[]> {
  const copy = request.clone();
  // Firefox has no `Request.body`.
  const reader = (copy.body ?? (await copy.blob()).stream()).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= maxBodyBytes;) {
    const { done, value } = await reader.read();
    if (done) return chunks;
    chunks.push(value);
    size += value.length;
  }
  // Not to be awaited: this settles only once the original is done too.
  reader.cancel().catch(() => {});
  throw new SwitchyardError(
    'post-body-too-large',
    { url: request.url, maxBodyBytes },
    __DEV__ &&
      `The body sent to ${request.url} is over maxBodyBytes (${maxBodyBytes}), so the cache is not used for it.`,
  );
}
