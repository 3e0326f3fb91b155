// A release's files by their URL, for the app's own code.
import { assert, type ManualHandlerCallbackOptions } from '@switchyard/core';
import { keyOf, resolveURL } from './Manifest';
import type { Precache } from './Precache';
import { handle } from './serve';
import { directAccess } from './storage';

export type BoundHandler = (
  options: Partial<ManualHandlerCallbackOptions> & { event: ExtendableEvent },
) => Promise<Response>;

export const urlOf = (input: string | Request): string =>
  input instanceof Request ? input.url : input;

export function keyFor({ manifest }: Precache, url: string): string | undefined {
  const file = manifest.find(resolveURL(url));
  return file && keyOf(file);
}

export async function matchKey(
  precache: Precache,
  key: string | undefined,
): Promise<Response | undefined> {
  if (!key) return undefined;
  // The mode that accepts every kind of response.
  const request = new Request(key, { mode: 'no-cors' });
  return directAccess(precache.cacheName, { request }).match(request);
}

export function handlerFor(
  precache: Precache,
  url: string,
  cacheKey: string | undefined,
): BoundHandler {
  assert(
    cacheKey,
    'non-precached-url',
    __DEV__ && `createHandlerBoundToURL: ${url} is not in the manifest. Precache it first.`,
    { url },
  );
  const file = precache.manifest.find(resolveURL(url));
  return (call) =>
    handle(precache, {
      ...call,
      request: new Request(resolveURL(url)),
      params: { ...(call.params as object), cacheKey, file },
    });
}
