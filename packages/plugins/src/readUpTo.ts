import { concat, ignore } from '@switchyard/core/internal';

/** Uses up a request's body. Stops reading, and gives nothing, as soon as it proves over `limit` bytes. */
export async function readUpTo(request: Request, limit: number): Promise<ArrayBuffer | undefined> {
  const reader = request.body?.getReader();
  if (!reader) {
    // Firefox has no `request.body`.
    const body = await request.arrayBuffer();
    return body.byteLength <= limit ? body : undefined;
  }
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= limit;) {
    const { done, value } = await reader.read();
    if (done) return concat(chunks).buffer;
    chunks.push(value);
    size += value.length;
  }
  // Not to be awaited: this settles only once the request's clones are done too.
  reader.cancel().catch(ignore);
  return undefined;
}
