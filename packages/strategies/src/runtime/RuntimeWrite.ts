import { cacheEpoch, freeStorage } from '@switchyard/core';
import { ignore, isWebKit, mayStore, varyNames, withTime } from '@switchyard/core/internal';
import type { Admitted, Entry, EntryWrite, Sent } from '../gate/Exchange';
import type { Hooks } from '../gate/Hooks';
import { BUFFER_BYTES, GLANCE_MS, PATIENCE_MS } from '../gate/limits';
import { receive } from '../gate/receive';
import { isAcceptable } from '../gate/rules';
import type { Asker } from './Asker';
import { isOwnedURL, OWNER_HEADER, ownedKey, publicKey } from './keys';
import type { Commit, PendingWrites } from './PendingWrites';
import { isSameVariant, replaceEntry } from './replaceEntry';
import { isReplayable, isWrongFile, outdatesCopy } from './verdicts';
import { Watchdog } from './Watchdog';
import { writeOrder } from './WriteOrder';

export interface WriteContext {
  request: Request;
  /** The request as the page made it, with its destination. */
  asked: Request;
  sent: Required<Pick<Sent, 'request' | 'ticket'>>;
  cacheName: string;
  matchOptions: CacheQueryOptions | undefined;
  asker: Asker;
  hooks: Hooks;
  releaseEvent: () => void;
  /** This user's entry in this cache. */
  lookUp(key: Request, options: CacheQueryOptions | undefined): Promise<Entry | undefined>;
}

/** One write to a runtime cache. The newest answer wins, and a logout drops it. */
export class RuntimeWrite implements EntryWrite {
  #context: WriteContext;
  #isInstall: boolean;
  #watchdog: Watchdog;
  #ended: Promise<void>;
  #markEnded!: () => void;

  constructor(context: WriteContext) {
    this.#context = context;
    this.#isInstall = context.hooks.call.event.type === 'install';
    // An install holds up nothing, and must not finish before its files are stored.
    this.#watchdog = new Watchdog(this.#isInstall ? undefined : context.releaseEvent);
    this.#ended = new Promise((resolve) => {
      this.#markEnded = resolve;
    });
    this.#holdReads(context.request);
  }

  wants({ status }: Response): boolean {
    return status === 200;
  }

  async admit(
    key: Request,
    given: Response,
    chosen: Response | undefined,
  ): Promise<Admitted | undefined> {
    const { asked, sent, asker, hooks } = this.#context;
    if (key.method !== 'GET' || isOwnedURL(key.url)) return undefined;
    const pending = this.#holdReads(key);
    const owner = await asker.ownerOf(sent.request, key, asked);

    if (!chosen || ![given, chosen].every((each) => isReplayable(each, sent.request))) {
      if (outdatesCopy(given)) await pending.queue.run(() => this.#evict(key, pending));
      return undefined;
    }
    if (await isWrongFile(asked, chosen)) return undefined;

    const [storageKey, twin] = owner
      ? [ownedKey(key), publicKey(key)]
      : [publicKey(key), ownedKey(key)];
    if (owner) storageKey.headers.set(OWNER_HEADER, owner);
    let isWhole = false;
    return {
      storageKey,
      receive: async () => {
        isWhole = await this.#receive(chosen);
        return isWhole;
      },
      inTurn: (commit) => {
        const committed = pending.queue.run(commit).finally(() => this.#watchdog.pause());
        pending.holdReads(
          committed.catch(ignore),
          isWhole && chosen.status ? PATIENCE_MS : GLANCE_MS,
        );
        return committed;
      },
      current: async () => (await this.#context.lookUp(key, this.#context.matchOptions))?.response,
      put: (response) => {
        const stamped = hooks.has('needsStoredTime') ? withTime(storageKey) : storageKey;
        return this.#put(stamped, twin, response, pending);
      },
      // A body that streamed past may never fit. Only an install is worth other entries then.
      makeRoom: () => freeStorage({ trim: isWhole || this.#isInstall }),
    };
  }

  end(): void {
    this.#watchdog.abort();
    this.#markEnded();
  }

  #holdReads(key: Request): PendingWrites {
    const pending = writeOrder.pendingFor(key, this.#context.matchOptions);
    pending.holdReads(this.#ended, GLANCE_MS);
    return pending;
  }

  #receive(response: Response): Promise<boolean> {
    const watchdog = this.#watchdog;
    // A body of a declared length is sure to end as long as it keeps coming.
    const onChunk = (): unknown => response.headers.has('content-length') && watchdog.reset();
    // WebKit stores a body that was cut off, and holds all of it in memory anyway.
    return receive(response, watchdog.signal, isWebKit() ? Infinity : BUFFER_BYTES, onChunk);
  }

  /** Whether a logout, or an answer that was asked for later, has come first. */
  #isOvertaken(key: Request, { commits }: PendingWrites): boolean {
    const { asker, sent, cacheName, matchOptions } = this.#context;
    const isNewer = (commit: Commit): boolean =>
      commit.ticket > sent.ticket &&
      commit.cacheName === cacheName &&
      (matchOptions?.ignoreVary || isSameVariant(commit, key));
    return asker.epoch !== cacheEpoch() || commits.some(isNewer);
  }

  /** Runs `change` unless it has been overtaken, and tells the writes that are still to come of it. */
  async #commit(
    key: Request,
    varying: string[],
    pending: PendingWrites,
    change: (cache: Cache, commit: Commit) => Promise<unknown>,
  ): Promise<boolean> {
    const { sent, cacheName } = this.#context;
    await mayStore();
    if (this.#isOvertaken(key, pending)) return false;
    const commit = { ticket: sent.ticket, cacheName, key, varying };
    await change(await caches.open(cacheName), commit);
    const needed = pending.commits.filter(({ ticket }) => ticket > writeOrder.oldestOpen);
    pending.commits = [...needed, commit];
    return true;
  }

  #put(key: Request, twin: Request, response: Response, pending: PendingWrites): Promise<boolean> {
    return this.#commit(key, varyNames(response), pending, (cache, commit) =>
      replaceEntry(cache, commit, twin, response, this.#context.matchOptions),
    );
  }

  /** Deletes the copy that this very request would have been given. */
  async #evict(key: Request, pending: PendingWrites): Promise<void> {
    const { asked, matchOptions, lookUp } = this.#context;
    const options = { ...matchOptions, ignoreSearch: false };
    const entry = await lookUp(key, options);
    if (!entry || !(await isAcceptable(entry.response, asked, ''))) return;
    await this.#commit(entry.storageKey, varyNames(entry.response), pending, (cache) =>
      cache.delete(entry.storageKey, options),
    );
  }
}
