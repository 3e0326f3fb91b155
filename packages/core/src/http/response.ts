// Reading a response's headers and body without changing it, and the few ways to make it anew.
import { ignore } from '../async';
import { assert } from '../errors';

export const isHTML = ({ headers }: Response): boolean =>
  /^[^;]*html/i.test(headers.get('content-type') ?? '');

/**
 * Whether a response is labelled HTML and begins like a page. Some servers give that label to
 * whatever a script of theirs prints, code and images included. A page begins with a tag, with words
 * alone or before a tag, with a notice such as `Warning: …`, or with other output and then a doctype.
 */
export async function isPage(response: Response): Promise<boolean> {
  if (!isHTML(response)) return false;
  const reader = response.clone().body?.getReader();
  const first = await reader?.read();
  reader?.cancel().catch(ignore);
  return /^[\w\s.,:!-]*(<|$)|^[\w\s]+: |^[^`]*\n<!doctype/i.test(
    new TextDecoder().decode(first?.value),
  );
}

export const isEndless = ({ headers }: Response): boolean =>
  /event-stream|x-mixed-replace/i.test(headers.get('content-type') ?? '');

/** The `Content-Length`, which some servers send twice, or 0. */
export const declaredSize = ({ headers }: Response): number =>
  parseInt(headers.get('content-length') ?? '') || 0;

/** The fewest bytes that a whole body has. WebKit ends a body that was cut off without an error. */
export function leastSize(response: Response): number {
  const { headers, type, url } = response;
  if (!url || headers.has('content-encoding') || headers.has('transfer-encoding')) return 0;
  const length = declaredSize(response);
  // CORS hides the encoding, and compression can add some bytes.
  return type === 'cors' ? length * 0.998 - 64 : length;
}

/** The milliseconds that `Retry-After` asks for, or 0. */
export function retryAfterMs(headers: Headers): number {
  const value = headers.get('retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  // HTTP dates are in GMT even where they do not say so, and start with the day's name.
  const parse = (date: string | null): number =>
    date && /^[a-z]{3}/i.test(date) ? Date.parse(date.replace(/( GMT)?$/, ' GMT')) : NaN;
  // By the server's clock where it shows it, since the device's may be wrong.
  return Math.max(parse(value) - (parse(headers.get('date')) || Date.now()), 0) || 0;
}

/**
 * Reads ahead on a clone, so that `response` holds its body. Resolves with true once that has arrived
 * whole, or with false once it reaches `limit` bytes. Rejects if it breaks off or `signal` aborts.
 * `onChunk` is told how many bytes have arrived so far.
 */
export function receive(
  response: Response,
  signal: AbortSignal,
  limit: number,
  onChunk?: (size: number) => unknown,
): Promise<boolean> {
  return new Promise((resolve, reject) => {
    let size = 0;
    const counter = new WritableStream<Uint8Array>({
      write(chunk) {
        size += chunk.length;
        onChunk?.(size);
        if (size >= limit) resolve(false);
      },
      close() {
        assert(
          size >= leastSize(response),
          'truncated-body',
          __DEV__ &&
            `${response.url} ended before its Content-Length, so it was not stored. If that keeps happening, check the Content-Length that the server sends.`,
        );
      },
    });
    // An aborted pipe settles only once the other clones are done too.
    signal.addEventListener('abort', () => reject(signal.reason));
    const piped = response.clone().body?.pipeTo(counter, { signal });
    Promise.resolve(piped).then(() => resolve(true), reject);
  });
}

/** Lets go of a body. An unread clone would buffer all of it and hold the connection open. */
export function discard(response: { body: ReadableStream | null | void } | undefined): void {
  // Not to be awaited: this settles only once the other clones are done too.
  response?.body?.cancel().catch(ignore);
}

/** Some browsers give these statuses an empty body, which the `Response` constructor refuses. */
export const hasNoBody = (status: number): boolean => [204, 205, 304].includes(status);

/**
 * Uses up a response and makes it anew. Unlike a clone, the result has lost its URL, its type, the
 * headers that CORS hides and a script's code cache. docs/guarantees.md lists each use.
 */
export function rebuild(response: Response, headers: Headers = response.headers): Response {
  const { status, statusText, body } = response;
  return new Response(hasNoBody(status) ? null : body, { status, statusText, headers });
}

export function withoutVary(response: Response): Response {
  const headers = new Headers(response.headers);
  headers.delete('vary');
  return rebuild(response, headers);
}

/** The request headers that a response's `Vary` names, in lower case. */
export const varyNames = ({ headers }: Response): string[] =>
  headers
    .get('vary')
    ?.toLowerCase()
    .match(/[\w*-]+/g) ?? [];
