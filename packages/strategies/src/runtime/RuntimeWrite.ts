import { cacheEpoch, freeStorage } from '@switchyard/core';
import { ignore, isWebKit, mayStore, receive, varyNames } from '@switchyard/core/internal';
import type { EntryWrite, Sent } from '../gate/Exchange';
import { BUFFER_BYTES, GLANCE_MS, PATIENCE_MS } from '../gate/limits';
import { isAcceptable } from '../gate/rules';
import { isOwnedURL, OWNER_HEADER, ownedKey, publicKey } from './keys';
import { lookUp } from './lookUp';
import { asAsked, ownerOf } from './owner';
import type { Commit, PendingWrites } from './PendingWrites';
import { isSameVariant, replaceEntry } from './replaceEntry';
import type { RuntimeExchange } from './RuntimeExchange';
import { isReplayable, isWrongFile, outdatesCopy } from './verdicts';
import { startWatchdog } from './watchdog';
import { lookupURL, writeOrder } from './WriteOrder';

/** One write to a runtime cache. The newest answer wins, and a logout drops it. */
export class RuntimeWrite implements EntryWrite {
  #exchange: RuntimeExchange;
  #request: Request;
  #cacheName: string;
  #sent: Sent;
  /** Aborts when the write ends, or is given up. */
  #controller = new AbortController();
  #stopWatchdog: () => void;
  #pending: PendingWrites;
  /** The same URL's key for the other kind of user. */
  #twin!: Request;
  #isInMemory = false;
  #holdMs = GLANCE_MS;

  constructor(exchange: RuntimeExchange, request: Request, cacheName: string, sent?: Sent) {
    this.#exchange = exchange;
    this.#request = asAsked(exchange, request);
    this.#cacheName = cacheName;
    this.#sent = sent ?? exchange;
    this.#stopWatchdog = startWatchdog(exchange, this.#controller);
    this.#pending = this.#holdReads(request);
  }

  wants({ status }: Response): boolean {
    return status === 200;
  }

  async admit(
    key: Request,
    given: Response,
    chosen: Response | undefined,
  ): Promise<Request | undefined> {
    if (key.method !== 'GET' || isOwnedURL(key.url)) return undefined;
    this.#pending = this.#holdReads(key);
    const { request: sent } = this.#sent;
    if (!chosen || !isReplayable(given, sent) || !isReplayable(chosen, sent)) {
      if (outdatesCopy(given)) await this.#pending.queue.run(() => this.#evict(key, given));
      return undefined;
    }
    if (await isWrongFile(this.#request, chosen)) return undefined;

    const owner = await ownerOf(this.#exchange, sent, key, this.#request);
    this.#twin = owner ? publicKey(key) : ownedKey(key);
    const storageKey = owner ? ownedKey(key) : publicKey(key);
    if (owner) storageKey.headers.set(OWNER_HEADER, owner);
    return storageKey;
  }

  async receive(response: Response): Promise<boolean> {
    // A body of a declared length is sure to end as long as it keeps coming.
    const onChunk = (): void => {
      if (!response.headers.has('content-length')) return;
      this.#stopWatchdog();
      this.#stopWatchdog = startWatchdog(this.#exchange, this.#controller);
    };
    // WebKit stores a body that was cut off, and holds all of it in memory anyway.
    const limit = isWebKit() ? Infinity : BUFFER_BYTES;
    this.#isInMemory = await receive(response, this.#controller.signal, limit, onChunk);
    // An opaque body is still arriving.
    if (this.#isInMemory && response.status) this.#holdMs = PATIENCE_MS;
    return this.#isInMemory;
  }

  inTurn(commit: () => Promise<boolean>): Promise<boolean> {
    const committed = this.#pending.queue.run(commit).finally(() => this.#stopWatchdog());
    this.#pending.holdReads(committed.catch(ignore), this.#holdMs);
    return committed;
  }

  async current(key: Request): Promise<Response | undefined> {
    const options = { ...this.#exchange.options.matchOptions, cacheName: this.#cacheName };
    return (await lookUp(this.#exchange, this.#request, key, options, this.#sent))?.response;
  }

  put(storageKey: Request, response: Response): Promise<boolean> {
    const { epoch, hooks, options } = this.#exchange;
    const stamp = hooks.find('stampKey');
    return this.#commit(stamp?.(storageKey) ?? storageKey, response, async (commit) => {
      const cache = await caches.open(commit.cacheName);
      // In WebKit, a logout misses a cache that is being created.
      if (epoch !== cacheEpoch()) return false;
      await replaceEntry(cache, commit, this.#twin, response, options.matchOptions, !!stamp);
      return true;
    });
  }

  makeRoom(): Promise<void> {
    // A body that streamed past may never fit. Only an install is worth other entries then.
    return freeStorage({ trim: this.#isInMemory || this.#exchange.event.type === 'install' });
  }

  end(): void {
    this.#stopWatchdog();
    this.#controller.abort();
  }

  #holdReads(key: Request): PendingWrites {
    const pending = writeOrder.pendingFor(key, this.#exchange.options.matchOptions);
    const { signal } = this.#controller;
    pending.holdReads(new Promise((end) => signal.addEventListener('abort', end)), GLANCE_MS);
    return pending;
  }

  /** Runs `change`, unless a logout or an answer that was asked for later has come first. */
  async #commit(
    key: Request,
    response: Response,
    change: (commit: Commit) => Promise<boolean>,
  ): Promise<boolean> {
    const { epoch, options } = this.#exchange;
    const { ticket = this.#exchange.ticket } = this.#sent;
    const cacheName = this.#cacheName;
    const pending = this.#pending;
    const isNewer = (other: Commit): boolean =>
      other.ticket > ticket &&
      other.cacheName === cacheName &&
      (options.matchOptions?.ignoreVary || isSameVariant(other, key));
    await mayStore();
    if (epoch !== cacheEpoch() || pending.commits.some(isNewer)) return false;

    const commit = { ticket, cacheName, key, varying: varyNames(response) };
    if (!(await change(commit))) return false;
    const needed = pending.commits.filter((other) => other.ticket > writeOrder.oldestOpen);
    pending.commits = [...needed, commit];
    return true;
  }

  /** Deletes the copy that this very request would have been given, and keeps older answers out. */
  async #evict(key: Request, answer: Response): Promise<void> {
    const { matchOptions } = this.#exchange.options;
    const options = { ...matchOptions, cacheName: this.#cacheName, ignoreSearch: false };
    const entry = await lookUp(this.#exchange, this.#request, key, options, this.#sent);
    // A plugin may give many URLs one key, as it does for an app's shell.
    const url = lookupURL(this.#request);
    if (lookupURL(key) !== url && entry?.response.url !== url) return;
    if (entry && !(await isAcceptable(entry.response, this.#request, ''))) return;
    await this.#commit(key, entry?.response ?? answer, async () => {
      if (entry) await (await caches.open(this.#cacheName)).delete(entry.storageKey, options);
      return true;
    });
  }
}
