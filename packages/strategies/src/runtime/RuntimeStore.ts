import type { Entry, EntryWrite, Sent, Store } from '../gate/Exchange';
import type { Hooks } from '../gate/Hooks';
import type { Asker, RuntimeOptions } from './Asker';
import { findEntry } from './findEntry';
import { RuntimeWrite } from './RuntimeWrite';
import { isWrongFile } from './verdicts';
import { writeOrder } from './WriteOrder';

/** The runtime caches as one request sees them: with its user's entries, and in order with other requests. */
export class RuntimeStore implements Store {
  #options: RuntimeOptions;
  #asker: Asker;
  #hooks: Hooks;
  #releaseEvent: () => void;
  #ticket = writeOrder.enter();

  constructor(options: RuntimeOptions, asker: Asker, hooks: Hooks, releaseEvent: () => void) {
    this.#options = options;
    this.#asker = asker;
    this.#hooks = hooks;
    this.#releaseEvent = releaseEvent;
  }

  async find(
    request: Request,
    key: Request,
    options: MultiCacheQueryOptions,
    sent?: Sent,
  ): Promise<Entry | undefined> {
    const pending = writeOrder.pendingFor(key, options);
    // A write holds reads twice: briefly while its body arrives, then until it is stored.
    await pending.hold;
    const { hold } = pending;
    await hold;
    let entry = await this.#lookUp(request, key, options, sent);
    if (!entry && !sent && hold !== pending.hold) {
      // A write began meanwhile, and waiting for it saves a fetch.
      await pending.hold;
      entry = await this.#lookUp(request, key, options, sent);
    }
    // Workbox may have stored one, or a navigation to the file's URL.
    return entry && (await isWrongFile(this.#asked(request), entry.response)) ? undefined : entry;
  }

  startWrite(request: Request, cacheName: string, sent?: Sent): EntryWrite {
    const hooks = this.#hooks;
    return new RuntimeWrite({
      request,
      asked: this.#asked(request),
      sent: { request: sent?.request ?? hooks.call.request, ticket: sent?.ticket ?? this.#ticket },
      cacheName,
      matchOptions: this.#options.matchOptions,
      asker: this.#asker,
      hooks,
      releaseEvent: this.#releaseEvent,
      lookUp: (key, options) => this.#lookUp(request, key, { ...options, cacheName }, sent),
    });
  }

  close(): void {
    writeOrder.leave(this.#ticket);
  }

  /** A URL given in the request's place has lost its credential and destination. */
  #asked(request: Request): Request {
    const own = this.#hooks.call.request;
    return request.url === own.url ? own : request;
  }

  async #lookUp(
    request: Request,
    key: Request,
    options: MultiCacheQueryOptions,
    sent: Sent | undefined,
  ): Promise<Entry | undefined> {
    const asker = this.#asker;
    const hooks = this.#hooks;
    const id = await asker.ownerOf(key, this.#asked(request));
    const idWhenSent = async (): Promise<string | null> =>
      asker.ownerOf(sent?.request ?? (await hooks.requestToSend(hooks.call.request)));
    const mayDiffer = sent
      ? asker.headersOf(sent.request).has('authorization')
      : hooks.has('requestWillFetch');
    return findEntry({ id, idWhenSent: mayDiffer ? idWhenSent : undefined }, key, options);
  }
}
