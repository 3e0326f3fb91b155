import { assert } from '@switchyard/core';
import {
  contentRange,
  declaredSize,
  ignore,
  leastSize,
  partial,
  wantsPart,
  type ByteRange,
} from '@switchyard/core/internal';
import { selectRanges } from './selectRanges';

function cut([start, end]: ByteRange, url: string): TransformStream<Uint8Array, Uint8Array> {
  let offset = 0;
  return new TransformStream({
    transform(chunk, out) {
      const piece = chunk.subarray(Math.max(start - offset, 0), end - offset);
      if (piece.length) out.enqueue(piece);
      offset += chunk.length;
      if (offset >= end) out.terminate();
    },
    // WebKit ends a body that was cut off without an error.
    flush: () =>
      assert(
        offset >= end,
        'truncated-body',
        __DEV__ &&
          `${url} ended before its Content-Length, so the range could not be served. Delete the cached response, and store it again.`,
      ),
  });
}

/** The size of the body as it will be read, or 0 if the headers do not tell. */
function knownSize({ destination }: Request, response: Response): number {
  const { headers, type } = response;
  // CORS hides the encoding. Audio and video, at least, are not sent compressed.
  const mayBeEncoded =
    headers.has('content-encoding') || (type === 'cors' && !/audio|video/.test(destination));
  return mayBeEncoded ? 0 : declaredSize(response);
}

/** Answers a single range from a body that is still arriving. Failing that, the whole is a valid answer too. */
export function streamPart(request: Request, response: Response): Response {
  // A media element refuses a file whose parts seem to come from different origins.
  if (!wantsPart(request, response) || response.redirected || !response.body) return response;
  const size = knownSize(request, response);
  const least = size || Math.floor(leastSize(response));
  const [range, another] = (least > 0 && selectRanges(request, least)) || [];
  // Where the size is in doubt, so is any range that reaches the end.
  if (!range || another || (!size && range[1] >= least)) return response;
  return partial(
    response,
    response.body.pipeThrough(cut(range, request.url)),
    range[1] - range[0],
    {
      'content-range': contentRange(range, size || '*'),
    },
  );
}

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
