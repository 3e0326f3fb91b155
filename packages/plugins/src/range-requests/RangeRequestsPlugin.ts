import { assert, type Plugin, type PluginCallbackParam } from '@switchyard/core';
import { createPartialResponse } from './createPartialResponse';
import { streamPart } from './streamPart';

export interface RangeRequestsPluginOptions {
  /** A larger file is not downloaded and stored on account of a range. The default is 256 MiB. */
  maxDownloadBytes?: number | undefined;
}

/** Answers `Range` requests from whole stored responses, and gets a file whole when it is read from its start. */
export class RangeRequestsPlugin implements Plugin {
  #maxDownloadBytes: number;

  constructor({ maxDownloadBytes = 2 ** 28 }: RangeRequestsPluginOptions = {}) {
    assert(
      typeof maxDownloadBytes === 'number' && maxDownloadBytes >= 0,
      'invalid-option',
      __DEV__ && 'RangeRequestsPlugin: "maxDownloadBytes" must be a number from 0 up.',
      { option: 'maxDownloadBytes' },
    );
    this.#maxDownloadBytes = maxDownloadBytes;
  }

  cachedResponseWillBeUsed({
    request,
    cachedResponse,
    state = {},
  }: PluginCallbackParam['cachedResponseWillBeUsed']): Promise<Response> | undefined {
    state.isStored = !!cachedResponse;
    return cachedResponse && createPartialResponse(request, cachedResponse);
  }

  /** A part is never stored. Later ranges go out as they are, so that a seek need not wait for the file. */
  requestWillFetch({ request, state }: PluginCallbackParam['requestWillFetch']): Request {
    const { method, mode, url, referrer, referrerPolicy } = request;
    const willBeOpaque = mode === 'no-cors' && new URL(url).origin !== location.origin;
    const headers = new Headers(request.headers);
    const isFromStart = method === 'GET' && /^bytes=0-\d*$/i.test(headers.get('range') ?? '');
    if (!isFromStart || willBeOpaque || !this.#maxDownloadBytes) return request;
    state.asked = request;
    headers.delete('range');
    headers.delete('if-range');
    // A media element drops its request once it has enough or seeks. The download goes on.
    return new Request(request, { headers, referrer, referrerPolicy, signal: null });
  }

  /** A file that is too large is cut before it can be stored, so its download ends when the page stops reading. */
  fetchDidSucceed({ response, state }: PluginCallbackParam['fetchDidSucceed']): Response {
    return state.asked && Number(response.headers.get('content-length')) > this.#maxDownloadBytes
      ? streamPart(state.asked as Request, response)
      : response;
  }

  /** Cuts what is still whole: the network's answer, or a copy found under a key that has no `Range`. */
  async handlerWillRespond({
    request,
    response,
    state,
  }: PluginCallbackParam['handlerWillRespond']): Promise<Response> {
    const answer = await (state.isStored ? createPartialResponse : streamPart)(request, response);
    // Chromium stops playing a file if some parts were made in the worker and others fetched.
    const isFetchedMedia =
      /audio|video/.test(request.destination) && answer.url && !answer.redirected;
    return isFetchedMedia && [200, 206].includes(answer.status)
      ? new Response(answer.body, answer)
      : answer;
  }
}
