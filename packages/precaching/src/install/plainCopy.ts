import { Failure } from './failure';

/** WebKit ends a body that was cut off without an error. */
function isShort({ headers, type, url }: Response, size: number): boolean {
  if (!url || headers.has('content-encoding')) return false;
  // CORS hides the encoding, and compression can add some bytes.
  return size < Number(headers.get('content-length')) - (type === 'cors' ? 64 : 0);
}

/** Whether every request for its URL can have this response, also through a static rule. */
export const isPlain = (response: Response): boolean =>
  !response.redirected && !response.headers.has('vary');

/** The same response, less `Vary` and the mark of a redirect. */
export function withBody(response: Response, body: BodyInit | null): Response {
  const { status, statusText } = response;
  const headers = new Headers(response.headers);
  headers.delete('vary');
  // Some browsers give these statuses an empty body, which the constructor refuses.
  return new Response([204, 205, 304].includes(status) ? null : body, {
    status,
    statusText,
    headers,
  });
}

/** Receives all of a readable response, and gives a plain copy of it. */
export async function plainCopy(
  url: string,
  response: Response,
  signal: AbortSignal,
  onProgress: () => void,
): Promise<Response> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  await response.body?.pipeTo(
    new WritableStream<Uint8Array>({
      write(chunk) {
        onProgress();
        chunks.push(chunk);
        size += chunk.length;
      },
    }),
    { signal },
  );
  if (isShort(response, size)) throw new Failure({ url, reason: 'network' });
  const body = new Uint8Array(size);
  for (const chunk of chunks.reverse()) body.set(chunk, (size -= chunk.length));
  return withBody(response, body);
}
