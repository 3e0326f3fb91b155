import { ignore } from '@switchyard/core/internal';

/** The response made anew, so that `callback` runs once its body has been read or cancelled. */
export function onBodyEnd(response: Response, callback: () => void): Response {
  const reader = response.body?.getReader();
  if (!reader) return response;
  void reader.closed.catch(ignore).then(callback);
  const body = new ReadableStream<Uint8Array>({
    async pull(out) {
      const { done, value } = await reader.read();
      if (done) out.close();
      else out.enqueue(value);
    },
    // Not to be awaited: this settles only once the body's clones are done too.
    cancel: () => void reader.cancel().catch(ignore),
  });
  return new Response(body, response);
}
