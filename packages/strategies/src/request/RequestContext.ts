import { cacheEpoch, logger, type Plugin } from '@switchyard/core';
import { accounts, digest, ignore, keepAlive, type User } from '@switchyard/core/internal';
import { noResponse } from '../noResponse';
import type { Identity, StrategyOptions } from '../StrategyOptions';
import { Hooks, type Call } from './hooks';
import { writeOrder } from './writeOrder';

export interface RequestOptions extends StrategyOptions {
  cacheName: string;
  /** The app fills the cache, so a response that it has put there is served to every user. */
  servesAppEntries?: boolean | undefined;
}

/** A response from the network, with the request that fetched it. */
export interface Fetched {
  response: Response;
  /** The request that was asked for. */
  original: Request;
  /** The request that went out, as the plugins left it. */
  request: Request;
  /** Of two answers, the one with the higher ticket was asked for later. */
  ticket: number;
  /** The answer came from another request's fetch, and that request stores it. */
  isShared?: boolean;
  /** Another step of the same pipeline fetched it, perhaps as another user. */
  isBorrowed?: boolean;
}

type Handle = () => Promise<Response | undefined>;

/** What one request carries while a strategy or a pipeline answers it. */
export class RequestContext {
  readonly request: Request;
  readonly event: ExtendableEvent;
  readonly options: RequestOptions;
  readonly hooks: Hooks;
  /** Whose request it is by the `partition` option, asked when it began. */
  readonly identity: Promise<Identity | false>;
  /** Who was signed in when it began, by `setUser`. */
  readonly user: Promise<User | undefined> | undefined;
  /** The `cacheEpoch` in which it began. */
  readonly epoch: number;
  /** Its place among the requests and fetches of this run of the worker. */
  readonly ticket: number = writeOrder.enter();
  /** The answers that the network has given it so far. */
  readonly fetches: Fetched[] = [];
  /** It has begun a cache write. */
  hasWritten = false;
  /** Stops keeping the event open. */
  releaseEvent!: () => void;
  #work: Promise<unknown>[] = [];

  /**
   * Keeps the event open until `close`. A step of an `outer` request began when that did, and is the
   * same user's unless its options say otherwise.
   */
  constructor(
    call: Call,
    options: RequestOptions,
    plugins: readonly Plugin[],
    outer?: RequestContext,
  ) {
    const { request, event } = call;
    const { partition = outer?.identity } = options;
    this.request = request;
    this.event = event;
    this.options = options;
    this.hooks = new Hooks(plugins, call);
    this.epoch = outer?.epoch ?? cacheEpoch();
    this.user = outer?.user ?? accounts.userOf?.((event as FetchEvent).request);
    this.identity = (async () =>
      typeof partition === 'function' ? partition({ request, event }) : partition)();
    // Whoever needs it reports the failure.
    this.identity.catch(ignore);
    keepAlive(event, new Promise<void>((release) => (this.releaseEvent = release)));
  }

  /**
   * Runs `handle` between the hooks that surround a whole request. Gives the response, and the end of
   * all work for it, which rejects if background work failed.
   */
  respond(handle: Handle, onEnd: () => void): [Promise<Response>, Promise<void>] {
    const response = this.#answer(handle);
    const done = this.#complete(response).finally(onEnd);
    done.catch((error: unknown) => {
      if (__DEV__) logger.error('Background work failed for', this.request.url, error);
    });
    return [response, done];
  }

  waitUntil<Value>(promise: Promise<Value>): Promise<Value> {
    // `doneWaiting` passes a failure on.
    Promise.resolve(promise).catch(ignore);
    this.#work.push(promise);
    return promise;
  }

  /** Waits for all that `waitUntil` was given, also meanwhile, and then rejects with the first failure. */
  async doneWaiting(): Promise<void> {
    for (const promise of this.#work) await Promise.allSettled([promise]);
    await Promise.all(this.#work.splice(0));
  }

  close(): void {
    writeOrder.leave(this.ticket);
    this.releaseEvent();
  }

  /** The request as the page made it. A URL given in its place has lost its credential and destination. */
  asAsked(request: Request): Request {
    return request.url === this.request.url ? this.request : request;
  }

  /** The headers that `request` goes out with: those in `fetchOptions` replace its own. */
  outgoingHeaders(request: Request): Headers {
    const headers = this.options.fetchOptions?.headers;
    return headers ? new Headers(headers) : request.headers;
  }

  /** Each request that went out, and the page's own as it would go out. A plugin may add a credential. */
  async outgoingRequests(): Promise<Request[]> {
    const { fetches, request, hooks } = this;
    const sent = fetches.map((fetched) => fetched.request);
    const isOwnSent = fetches.some(({ original }) => original.url === request.url);
    return isOwnSent ? sent : [...sent, await hooks.requestToSend(request)];
  }

  /**
   * Whose an answer is: the hashes of the user and of the partition, or nothing for a guest. Where
   * neither says, the first of `requests` with a credential counts.
   */
  async ownerOf(...requests: Request[]): Promise<string | undefined> {
    const given = await this.identity;
    if (given === false) return;
    const user = await this.user;
    const credential = requests
      .map((request) => this.outgoingHeaders(request).get('authorization'))
      .find((each) => each !== null && !user?.id);
    // An empty identity must not make one user of all who have a credential.
    const identity = given || given === 0 ? given : credential;
    if (identity === undefined) return user?.cacheOwner;
    const hash = await digest(256, new TextEncoder().encode(JSON.stringify(identity)));
    return (user?.cacheOwner ?? '') + hash;
  }

  async #answer(handle: Handle): Promise<Response> {
    const { hooks } = this;
    await hooks.run('handlerWillStart', {});
    let response: Response | null | undefined | void;
    try {
      const handled = await handle();
      response = handled && handled.type !== 'error' ? handled : noResponse(hooks.call.request);
    } catch (error) {
      for (const hook of hooks.each('handlerDidError'))
        response ||= await hook({ error: error as Error });
      if (!response) throw error;
    }
    return hooks.pass('handlerWillRespond', response, (value) => ({ response: value }));
  }

  async #complete(answered: Promise<Response>): Promise<void> {
    const response = await answered.catch(ignore);
    void this.waitUntil(this.hooks.run('handlerDidRespond', { response }));
    const error = await this.doneWaiting().then(ignore, (thrown: Error) => thrown);
    await this.hooks.run('handlerDidComplete', { response, error });
    if (error) throw error;
  }
}
