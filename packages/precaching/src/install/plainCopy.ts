import { concat, leastSize, rebuild } from '@switchyard/core/internal';
import { Failure } from './failure';

/** Whether every request for its URL can have this response, also through a static rule. */
export const isPlain = (response: Response): boolean =>
  !response.redirected && !response.headers.has('vary');

/** The same response, less `Vary` and the mark of a redirect. */
export function withBody(response: Response, body: BodyInit | null): Response {
  const headers = new Headers(response.headers);
  headers.delete('vary');
  return rebuild(response, body, headers);
}

/** Receives all of a readable response, and gives a plain copy of it. */
export async function plainCopy(
  url: string,
  response: Response,
  signal: AbortSignal,
  onProgress: () => void,
): Promise<Response> {
  const chunks: Uint8Array[] = [];
  await response.body?.pipeTo(
    new WritableStream<Uint8Array>({
      write(chunk) {
        onProgress();
        chunks.push(chunk);
      },
    }),
    { signal },
  );
  const body = concat(chunks);
  if (body.length < leastSize(response)) throw new Failure({ url, reason: 'network' });
  return withBody(response, body);
}
