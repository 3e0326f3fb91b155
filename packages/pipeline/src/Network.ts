import { discard, ignore, routedPreload } from '@switchyard/core/internal';
import {
  fetchFromNetwork,
  type Fetched,
  type RequestContext,
} from '@switchyard/strategies/internal';

/** A response, and what the cache steps must know of where it came from. */
export interface Answer {
  response: Response;
  /** It is a new answer to this very request, and no other request is about to store it. */
  isStorable?: boolean | undefined;
  /** The fetch that it came from. */
  sent?: Fetched | undefined;
  /** It came from a cache, where it was looked up with this request. */
  copyOf?: Request | undefined;
  /** One of the app's own steps gave it. */
  isAppMade?: boolean | undefined;
  /** The server is failing: a stored copy or another branch's answer is better. */
  isLastResort?: boolean | undefined;
}

export const isBodiless = ({ method }: Request): boolean => method === 'GET' || method === 'HEAD';

/** A navigation or a write must reach the server once, whatever steps ask for it. */
export const isRepeatable = ({ method, mode }: Request): boolean =>
  method === 'GET' && mode !== 'navigate';

/** Sends each request of a run once, and gives every step that asks its own copy of the response. */
export class Network {
  #requestContext: RequestContext;
  #fetches = new Map<Request, Promise<Answer>>();
  #failed = new Set<Request>();
  #asked = new Set<Request>();
  #copies = new WeakMap<Response, Answer>();
  #isClosed = false;

  constructor(requestContext: RequestContext) {
    this.#requestContext = requestContext;
  }

  wasAsked(request: Request): boolean {
    return this.#asked.has(request);
  }

  /** Records that a strategy is sending `request` by itself. */
  noteAsked(request: Request): void {
    this.#asked.add(request);
  }

  /** What is known of a response that came from here. */
  recognize(response: Response): Answer | undefined {
    return this.#copies.get(response);
  }

  /** Records that a strategy sent `request` in vain, so that the end of the run does not repeat it. */
  noteFailure(request: Request, error: unknown): void {
    if (!this.#fetches.has(request)) this.once(request, () => Promise.reject(error)).catch(ignore);
  }

  /** Lets a request that failed be sent again, where that is harmless. */
  allowRetry(request: Request): void {
    if (isRepeatable(request) && this.#failed.delete(request)) this.#fetches.delete(request);
  }

  /** With `share`, joins an equivalent fetch of another request. */
  fetch(request: Request, share = false): Promise<Answer> {
    return this.once(request, async () => {
      const sent = await fetchFromNetwork(this.#requestContext, request, share);
      return { response: sent.response, sent, isStorable: !sent.isShared };
    });
  }

  async preload(): Promise<Answer | undefined> {
    const { event, request } = this.#requestContext;
    const isPreloaded =
      request.mode === 'navigate' && (await routedPreload(event).catch(() => true));
    return isPreloaded ? this.fetch(request) : undefined;
  }

  /** Calls `send` unless `request` has been sent already. */
  async once(request: Request, send: () => Promise<Answer>): Promise<Answer> {
    if (this.#isClosed) return send();
    this.#asked.add(request);
    let pending = this.#fetches.get(request);
    if (!pending) {
      pending = send();
      this.#fetches.set(request, pending);
      pending.catch(() => this.#failed.add(request));
    }
    const answer = await pending;
    const copy = { ...answer, response: answer.response.clone() };
    this.#copies.set(copy.response, copy);
    return copy;
  }

  /** Releases the originals, also those yet to arrive. Steps that are waiting get their copies first. */
  close(): void {
    this.#isClosed = true;
    for (const pending of this.#fetches.values()) {
      pending.then(({ response }) => discard(response), ignore);
    }
  }
}
