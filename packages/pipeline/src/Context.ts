import { assert, type ManualHandlerCallbackOptions, type Plugin } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import type { RequestContext } from '@switchyard/strategies/internal';
import { type Answer, type Network } from './Network';

/** What all steps and branches of one request share. */
export interface Run {
  /** Opened when the request began, so it has the order of answers, the epoch and the identity. */
  requestContext: RequestContext;
  network: Network;
  plugins: readonly Plugin[];
  /** The caches that the steps in reach write. */
  written: string[];
  /** Work that may still ask the network. */
  branches: Promise<unknown>[];
}

/** Named parts of a path, or by position the capture groups of a RegExp. */
export type StepParams = Partial<Record<string, string | string[]>>;

/** The context behind each `FetchData`. */
export const contexts: WeakMap<object, Context> = /* @__PURE__ */ new WeakMap();

/** The state of one line of steps. A race's branches and background steps each get a fork. */
export class Context {
  run: Run | undefined;
  answer: Answer | undefined;
  /** Boxed, because a step can throw `undefined`. */
  thrown: { error: unknown } | undefined;
  /** Why a strategy step had no answer. Later steps still run. */
  unanswered: Error | undefined;
  /** Something failed, so what the app's own steps give from here on is a stand-in. */
  hasFailed = false;
  /** The options with which the request was looked for in the caches, in vain. */
  missed: MultiCacheQueryOptions | undefined;
  /** What this line, not its forks, gave to `waitUntil`. */
  work: Promise<unknown>[] = [];

  constructor(
    readonly event: ExtendableEvent,
    public request: Request,
    public params: StepParams,
  ) {}

  static from(source: FetchEvent | ManualHandlerCallbackOptions): Context {
    const isEvent = 'respondWith' in Object(source);
    const { event, request, params } = (
      isEvent ? { event: source, request: source.request } : Object(source)
    ) as Partial<ManualHandlerCallbackOptions>;
    assert(
      event?.waitUntil && request,
      'missing-event',
      __DEV__ && 'Pipeline.handle: pass a FetchEvent, a FetchData or {event, request}.',
    );
    return new Context(
      event,
      request instanceof Request ? request : new Request(request),
      (params ?? {}) as StepParams,
    );
  }

  /** The same state, to be changed apart from this one. It has no response. */
  fork(): Context {
    const { event, request, params, run, hasFailed, missed } = this;
    const isPlain = Array.isArray(params) || (params.constructor ?? Object) === Object;
    const copy = isPlain ? Object.assign(Array.isArray(params) ? [] : {}, params) : params;
    return Object.assign(new Context(event, request, copy), { run, hasFailed, missed });
  }

  /** Takes over where a fork ended. */
  adopt({ request, params, answer, thrown, unanswered, hasFailed, missed }: Context): void {
    Object.assign(this, { request, params, answer, thrown, unanswered, hasFailed, missed });
  }

  /** Takes a response from one of the app's own steps, and judges what it is. */
  give(response: Response | undefined): void {
    const old = this.answer;
    if (response === old?.response) return;
    assert(
      response == null || response instanceof Response,
      'invalid-step-result',
      __DEV__ && `A step must give a Response or nothing, but one gave ${typeof response}.`,
    );
    if (!response) this.answer = undefined;
    else if (!old) this.answer = this.run?.network.recognize(response) ?? this.#judge(response);
    else if (
      response.status === old.response.status &&
      [old.response.url, ''].includes(response.url)
    ) {
      // A rebuilt response is what the old one was, but has lost the URL that a redirect led to.
      this.answer = {
        ...old,
        response,
        isStorable: old.isStorable && (!old.response.redirected || response.redirected),
      };
    } else {
      this.answer = { response };
      if (response.body !== old.response.body) discard(old.response);
    }
  }

  /** A response from another URL is taken for a fallback page. */
  #judge(response: Response): Answer {
    const isForRequest = [this.request.url.split('#')[0], ''].includes(response.url);
    return { response, isStorable: isForRequest && !this.hasFailed, isAppMade: true };
  }

  waitUntil(promise: Promise<unknown>): void {
    const settled = Promise.allSettled([this.run?.requestContext.waitUntil(promise) ?? promise]);
    this.work.push(settled);
    // The request lets go of the event when a write stalls, and this work is no part of that.
    this.event.waitUntil(settled);
  }
}

/** A context whose request is under way. */
export type Running = Context & { run: Run };
