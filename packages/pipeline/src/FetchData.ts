import type { ManualHandlerCallbackOptions } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import { Context, contexts, type StepParams } from './Context';
import { isBodiless } from './Network';

/** What the steps of a pipeline know about one request. */
export class FetchData<Params = StepParams> {
  #context: Context;
  #readable: [original: Request, copy: Request] | undefined;
  #preload: Promise<Response | undefined> | undefined;

  constructor(source: FetchEvent | ManualHandlerCallbackOptions) {
    this.#context = source instanceof Context ? source : Context.from(source);
    contexts.set(this, this.#context);
  }

  get event(): ExtendableEvent {
    return this.#context.event;
  }

  /** Any step may read its body; the network still gets all of it. Assign another to rewrite it. */
  get request(): Request {
    const { request } = this.#context;
    if (isBodiless(request)) return request;
    const [original, copy] = this.#readable ?? [];
    if (original === request && copy && !copy.bodyUsed && !copy.body?.locked) return copy;
    this.#readable = [request, request.clone()];
    return this.#readable[1];
  }

  set request(request: Request) {
    // A request has one identity, by which it is sent once.
    this.#context.request = request === this.#readable?.[1] ? this.#readable[0] : request;
  }

  get url(): URL {
    return new URL(this.#context.request.url);
  }

  get params(): Params {
    return this.#context.params as Params;
  }

  set params(params: Params) {
    this.#context.params = params as StepParams;
  }

  get response(): Response | undefined {
    return this.#context.answer?.response;
  }

  set response(response: Response | undefined) {
    this.#context.give(response);
  }

  /** What an earlier step threw, until an `errorHandler` has dealt with it. */
  get error(): unknown {
    return this.#context.thrown?.error;
  }

  /** The navigation preload, if there is one. Reading it leaves it whole for other steps. */
  get preloadResponse(): Promise<Response | undefined> {
    const { event, run } = this.#context;
    if (!run) return Promise.resolve((event as FetchEvent).preloadResponse);
    const ask = async (earlier?: Response): Promise<Response | undefined> =>
      earlier && !earlier.bodyUsed ? earlier : (await run.network.preload())?.response;
    this.#preload = this.#preload?.then(ask) ?? ask();
    run.branches.push(this.#preload.catch(ignore));
    return this.#preload;
  }

  get clientId(): string {
    return (this.event as FetchEvent).clientId ?? '';
  }

  /** Keeps the worker alive for `promise`. A failure is logged and leaves the response alone. */
  readonly waitUntil = (promise: Promise<unknown>): void => this.#context.waitUntil(promise);
}
