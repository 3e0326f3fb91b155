import { assert } from '@switchyard/core';
import { canTakeKey, modeForKey } from './idempotency';
import { MAX_BODY_BYTES } from './limits';

/** All of a request but its body, as JSON can hold it. */
export interface RequestHead extends Pick<
  Request,
  | 'url'
  | 'method'
  | 'mode'
  | 'credentials'
  | 'cache'
  | 'redirect'
  | 'referrer'
  | 'referrerPolicy'
  | 'integrity'
> {
  headers: [string, string][];
}

export interface RequestData {
  head: RequestHead;
  body: ArrayBuffer;
}

export function toHead(
  source: Omit<RequestHead, 'headers'>,
  headers: RequestHead['headers'],
): RequestHead {
  const { url, method, credentials, cache, redirect, referrer, referrerPolicy, integrity } = source;
  // No script can make a navigation.
  const mode = source.mode === 'navigate' ? 'same-origin' : source.mode;
  return {
    url,
    method,
    mode,
    credentials,
    cache,
    redirect,
    referrer,
    referrerPolicy,
    integrity,
    headers,
  };
}

/** Uses up the request's body, and stops reading as soon as it proves too large. */
export async function readBody(request: Request): Promise<ArrayBuffer> {
  let size = 0;
  const count = (bytes: number): void =>
    assert(
      (size += bytes) <= MAX_BODY_BYTES,
      'queue-body-too-large',
      __DEV__ && `The body for ${request.url} is over 64 MiB and was not queued. Send it in parts.`,
      { limit: MAX_BODY_BYTES },
    );

  const chunks: Uint8Array[] = [];
  const reader = request.body?.getReader();
  if (!reader) {
    // Firefox has no `request.body`.
    const body = await request.arrayBuffer();
    count(body.byteLength);
    return body;
  }
  try {
    for (let chunk; (chunk = (await reader.read()).value); chunks.push(chunk)) count(chunk.length);
  } finally {
    reader.cancel().catch(() => {});
  }
  const body = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    body.set(chunk, offset);
    offset += chunk.length;
  }
  return body.buffer;
}

/** `key` goes into `keyHeader`, if that is given and the request has none. */
export function toRequest({ head, body }: RequestData, key: string, keyHeader?: string): Request {
  const headers = new Headers(head.headers);
  let { mode } = head;
  if (keyHeader && canTakeKey(head, headers, keyHeader)) {
    headers.set(keyHeader, key);
    mode = modeForKey(head);
  }
  return new Request(head.url, { ...head, mode, headers, body: body.byteLength ? body : null });
}
