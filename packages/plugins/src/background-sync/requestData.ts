import { assert } from '@switchyard/core';
import { readUpTo } from '../readUpTo';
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
  const body = await readUpTo(request, MAX_BODY_BYTES);
  assert(
    body,
    'queue-body-too-large',
    __DEV__ && `The body for ${request.url} is over 64 MiB and was not queued. Send it in parts.`,
    { limit: MAX_BODY_BYTES },
  );
  return body;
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
