import type { Plugin, PluginCallbackParam } from '@switchyard/core';
import { createPartialResponse } from './createPartialResponse';
import { streamPart } from './streamPart';

/** Answers `Range` requests from whole stored responses, and gets a file whole when it is read from its start. */
export class RangeRequestsPlugin implements Plugin {
  cachedResponseWillBeUsed({
    request,
    cachedResponse,
    state = {},
  }: PluginCallbackParam['cachedResponseWillBeUsed']): Promise<Response> | undefined {
    state.isStored = !!cachedResponse;
    return cachedResponse && createPartialResponse(request, cachedResponse);
  }

  /** A part is never stored. Later ranges go out as they are, so that a seek need not wait for the file. */
  requestWillFetch({ request }: PluginCallbackParam['requestWillFetch']): Request {
    const { method, mode, url, referrer, referrerPolicy } = request;
    const willBeOpaque = mode === 'no-cors' && new URL(url).origin !== location.origin;
    const headers = new Headers(request.headers);
    if (method !== 'GET' || willBeOpaque || !/^bytes=0-\d*$/i.test(headers.get('range') ?? ''))
      return request;
    headers.delete('range');
    headers.delete('if-range');
    // A media element drops its request once it has enough or seeks. The download goes on.
    return new Request(request, { headers, referrer, referrerPolicy, signal: null });
  }

  /** Cuts what is still whole: the network's answer, or a copy found under a key that has no `Range`. */
  handlerWillRespond({
    request,
    response,
    state,
  }: PluginCallbackParam['handlerWillRespond']): Response | Promise<Response> {
    return (state.isStored ? createPartialResponse : streamPart)(request, response);
  }
}
