import { assert, type Plugin, type PluginCallbackParam } from '@switchyard/core';
import { declaredSize, discard, rebuild } from '@switchyard/core/internal';
import { bindHooks } from '../bindHooks';
import { createPartialResponse } from './createPartialResponse';
import { MAX_DOWNLOADS, WholeDownload } from './WholeDownload';
import { onBodyEnd, streamPart } from './streamPart';

export interface RangeRequestsPluginOptions {
  /** A larger file is not downloaded and stored on account of a range. The default is 256 MiB. */
  maxDownloadBytes?: number | undefined;
}

/** By URL. All of the worker's plugins share the limit. */
const downloads = /* @__PURE__ */ new Map<string, WholeDownload>();

/** What the plugin knows of a request that has set off a download. */
interface Started {
  download: WholeDownload;
  asked: Request;
  whole: Request;
}

/** `request` with other headers, and so a signal of its own. Any option at all resets the referrer. */
function withHeaders(request: Request, headers: Headers, signal: AbortSignal | null): Request {
  const { referrer, referrerPolicy } = request;
  return new Request(request, { headers, referrer, referrerPolicy, signal });
}

/**
 * Lets audio and video play and seek from a cache. It answers `Range` requests from whole cached
 * responses, and stores the whole file when a player starts to read it.
 */
export class RangeRequestsPlugin implements Plugin {
  #maxDownloadBytes: number;
  /** The last file that proved too large. A player asks for the start of a file more than once. */
  #tooLarge: string | undefined;

  constructor({ maxDownloadBytes = 2 ** 28 }: RangeRequestsPluginOptions = {}) {
    assert(
      typeof maxDownloadBytes === 'number' && maxDownloadBytes >= 0,
      'invalid-option',
      __DEV__ && 'RangeRequestsPlugin: "maxDownloadBytes" must be a number from 0 up.',
      { option: 'maxDownloadBytes' },
    );
    this.#maxDownloadBytes = maxDownloadBytes;
    bindHooks(this, [
      'cachedResponseWillBeUsed',
      'requestWillFetch',
      'fetchDidSucceed',
      'handlerWillRespond',
      'handlerDidComplete',
    ]);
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
  requestWillFetch({ request, event, state }: PluginCallbackParam['requestWillFetch']): Request {
    const { method, mode, url } = request;
    const range = request.headers.get('range');
    if (!range) downloads.get(url)?.keep();
    const willBeOpaque = mode === 'no-cors' && new URL(url).origin !== location.origin;
    const isFromStart = method === 'GET' && /^bytes=0-\d*$/i.test(range ?? '');
    // The hook may run twice for one request.
    const own = (state.started as Started | undefined)?.download;
    const hasRoom = own ?? (downloads.size < MAX_DOWNLOADS && !downloads.has(url));
    const mayFit = this.#maxDownloadBytes && url !== this.#tooLarge;
    if (!isFromStart || willBeOpaque || !hasRoom || !mayFit) return request;

    const download = own ?? new WholeDownload(() => downloads.delete(url));
    downloads.set(url, download);
    // Until the answer comes, its request is what listens.
    state.stopWaiting ??= download.addListener((event as FetchEvent).clientId);
    const headers = new Headers(request.headers);
    headers.delete('range');
    headers.delete('if-range');
    const whole = withHeaders(request, headers, download.signal);
    state.started = { download, asked: request, whole } satisfies Started;
    return whole;
  }

  /** A file that is too large is let go, and the range is asked for after all. */
  fetchDidSucceed(fetched: PluginCallbackParam['fetchDidSucceed']): Response | Promise<Response> {
    const { request, response, state, fetchOptions } = fetched;
    const started = state.started as Started | undefined;
    if (!started || declaredSize(response) <= this.#maxDownloadBytes) return response;
    const { download, asked, whole } = started;
    this.#tooLarge = asked.url;
    discard(response);
    download.abort();
    // A later plugin may have added a credential.
    const headers = new Headers([...asked.headers].filter(([name]) => name.endsWith('range')));
    request.headers.forEach((value, name) => headers.set(name, value));
    return fetch(request === whole ? asked : withHeaders(request, headers, null), fetchOptions);
  }

  /** Cuts what is still whole: the network's answer, or a copy found under a key that has no `Range`. */
  async handlerWillRespond({
    request,
    response,
    event,
    state,
  }: PluginCallbackParam['handlerWillRespond']): Promise<Response> {
    const answer = await (state.isStored ? createPartialResponse : streamPart)(request, response);
    // Without CORS, Chromium stops playing a file if some parts were made in the worker and others fetched.
    const mustRebuild =
      /audio|video/.test(request.destination) &&
      request.mode === 'no-cors' &&
      answer.url &&
      !answer.redirected &&
      [200, 206].includes(answer.status);
    (state.stopWaiting as (() => void) | undefined)?.();
    const stopListening = downloads.get(request.url)?.addListener((event as FetchEvent).clientId);
    // The end of the server's own response cannot be seen, so its page listens for as long as it is open.
    if (stopListening && (mustRebuild || answer !== response))
      return onBodyEnd(answer, stopListening);
    return mustRebuild ? rebuild(answer) : answer;
  }

  handlerDidComplete({ state }: PluginCallbackParam['handlerDidComplete']): void {
    (state.started as Started | undefined)?.download.end();
  }
}
