import { assert } from '@switchyard/core';
import { accounts, databaseName, ignore, SerialQueue, sleep } from '@switchyard/core/internal';
import { checkOptions } from './checkOptions';
import { FailureReporter } from './FailureReporter';
import { FIRST_BACK_OFF_MS } from './limits';
import { OnSyncCall } from './OnSyncCall';
import { isPageRequest, lineOf, makerOf, suffixOf } from './owners';
import { QueueReader, type OpenEntry } from './QueueReader';
import {
  addRecord,
  listRecords,
  removeRecords,
  toEpochMs,
  unattempted,
  updateRecords,
  type End,
  type EntryRecord,
} from './records';
import { replay, replayFailed, timeUntilDue, type NextEntry } from './replay';
import { readBody, toHead } from './requestData';
import { Scheduler } from './Scheduler';
import { SizeReporter } from './SizeReporter';
import type { Callback, FailedQueueEntry, QueueEntry, ReplayOptions } from './types';
import { WorkerState } from './WorkerState';

declare const self: ServiceWorkerGlobalScope;

export interface QueueOptions extends ReplayOptions {
  /** Does without the Background Sync API even where it exists. */
  forceSyncFallback?: boolean | undefined;
  /** Runs in place of each automatic replay. It throws to be run again later. */
  onSync?: Callback<{ queue: Queue }> | undefined;
  /** Told of each entry that failed, at least once. */
  onFailure?: Callback<{ queue: Queue; entry: FailedQueueEntry }> | undefined;
}

/** Where an entry that the app has taken came from. */
interface Taken {
  id: string;
  /** With it the entry can be put back after a fetch has used up its request. */
  body: ArrayBuffer;
  /** Its user's suffix, which it keeps whoever is signed in by then. */
  owner: string;
  call: OnSyncCall | undefined;
}

const names = /* @__PURE__ */ new Set<string>();

/** By the entry and by its request. For all queues, since an entry can be moved to another. */
const takenEntries = /* @__PURE__ */ new WeakMap<QueueEntry | Request, Taken>();

/** Keeps requests in IndexedDB and sends them, in order and at least once, until the server accepts them. */
export class Queue {
  readonly name: string;
  #options: QueueOptions;
  #reader: QueueReader;
  #reporter: FailureReporter;
  #scheduler: Scheduler;
  /** Keeps additions in the order of their calls, however long each body takes. */
  #additions = new SerialQueue();
  #call: OnSyncCall | undefined;
  #lastCallEndedAt = -Infinity;
  /** What a subclass's `shiftRequest` has taken so far for the replay that is asking it. */
  #offered: OpenEntry[] | undefined;
  /** The error of the last replay that the server asked to retry. */
  #lastRetryError: Error | undefined;

  constructor(name: string, options: QueueOptions = {}) {
    checkOptions(name, options);
    assert(
      !names.has(name),
      'duplicate-queue-name',
      __DEV__ && `There is a queue named "${name}" already. Share it, or choose another name.`,
      { name },
    );
    names.add(name);
    this.name = name;
    // A copy, in which inherited options count too.
    this.#options = Object.setPrototypeOf({ ...options }, Object.getPrototypeOf(options));
    const worker = new WorkerState();
    this.#reader = new QueueReader(name, this.#options, worker);
    this.#reporter = new FailureReporter(this.#reader, async (entry) =>
      this.#options.onFailure?.({ queue: this, entry }),
    );
    this.#scheduler = new Scheduler(name, options.forceSyncFallback, {
      run: (evenIfEmpty) => this.#locked(() => this.#sync(evenIfEmpty)),
      report: () => this.#reporter.reportAll(),
      timeUntilDue: () => this.#reader.peek('front').then(timeUntilDue),
    });
    worker.onceActive(() => this.#scheduler.start());

    const sizes = new SizeReporter(name);
    accounts.queueErasers.push(async (user) =>
      removeRecords(await listRecords(lineOf(name, suffixOf(user)))),
    );
    // From `@switchyard/window`.
    self.addEventListener('message', (event) => {
      const { type, queueName = name } = Object(event.data) as {
        type?: string;
        queueName?: string;
      };
      if (type === 'SWITCHYARD_QUEUE_SIZE' && queueName === name)
        event.waitUntil(sizes.report(event.ports[0]));
      if (type === 'SWITCHYARD_USER_CHANGED') event.waitUntil(sizes.report());
      if (type === 'SWITCHYARD_USER_CHANGED' || type === 'SWITCHYARD_ONLINE')
        event.waitUntil(this.#scheduler.resume());
    });
  }

  /** Resolves once the request is stored, last in the queue. Its body stays readable. */
  pushRequest(entry: QueueEntry): Promise<void> {
    return this.#add(entry, 'back');
  }

  /** Resolves once the request is stored, first in the queue. Its body stays readable. */
  unshiftRequest(entry: QueueEntry): Promise<void> {
    return this.#add(entry, 'front');
  }

  /** Takes the last entry. During `onSync` it stays stored until the callback ends. */
  popRequest(): Promise<QueueEntry | undefined> {
    return this.#take('back');
  }

  /** Takes the first entry. During `onSync` it stays stored until the callback ends. */
  shiftRequest(): Promise<QueueEntry | undefined> {
    return this.#take('front');
  }

  /** The waiting entries, in order. Expired ones are set aside. */
  async getAll(): Promise<QueueEntry[]> {
    const entries: QueueEntry[] = [];
    for (const record of await this.#waiting()) {
      const opened = await this.#reader.open(record);
      if (opened) entries.push(opened.entry);
    }
    if (!this.#call) await this.#reporter.reportAll();
    return entries;
  }

  /** The number of waiting entries, with those that have expired but not been set aside yet. */
  async size(): Promise<number> {
    return (await this.#waiting()).length;
  }

  /** Sends the waiting entries now, unless `Retry-After` forbids it. Rejects if any has to wait. */
  async replayRequests(): Promise<void> {
    const call = this.#call;
    const earlierError = this.#lastRetryError;
    try {
      await this.#inTurn(async () => {
        // Calls that pile up behind one replay must not each ask a struggling server again.
        if (this.#lastRetryError !== earlierError) throw this.#lastRetryError;
        if (call?.hasFailedReplay) await sleep(FIRST_BACK_OFF_MS);
        // Sending now would overtake what `onSync` holds, and to wait might be to wait for the caller.
        if (call?.holdsAny) call.owesReplay = true;
        else await this.#replay(call);
      });
    } catch (error) {
      if (call) call.hasFailedReplay = true;
      else await this.#scheduler.retryLater();
      throw error;
    }
  }

  /** Says that the network works: replays, or calls `onSync`, if an entry is due. Never rejects. */
  async resume(): Promise<void> {
    if (!this.#call) await this.#scheduler.resume();
  }

  /** Asks for a replay: from the Background Sync API where it is allowed, and by a timer. */
  registerSync(): Promise<void> {
    return this.#scheduler.registerSync();
  }

  /** The entries that were set aside, in order. */
  async getFailed(): Promise<FailedQueueEntry[]> {
    const entries: FailedQueueEntry[] = [];
    for (const record of await this.#failed()) {
      const entry = await this.#reader.openFailed(record);
      if (entry) entries.push(entry);
    }
    return entries;
  }

  /** Puts one failed entry, or all, back in its old place. Its retention time starts over. */
  async retryFailed(id?: string): Promise<void> {
    const records = await this.#failed(id);
    if (records.length === 0) return;
    await updateRecords(records, {
      ...unattempted,
      state: 'waiting',
      timestamp: Date.now(),
      reason: undefined,
      status: undefined,
    });
    await this.registerSync();
  }

  /** Deletes one failed entry, or all. */
  async deleteFailed(id?: string): Promise<void> {
    await removeRecords(await this.#failed(id));
  }

  /** Deletes every entry, waiting or failed. After `setUser`, those of the current user alone. */
  clear(): Promise<void> {
    return this.#additions.run(async () => removeRecords(await this.#reader.list()));
  }

  async #add(given: QueueEntry, end: End): Promise<void> {
    const request = given?.request;
    const mayPutBack = request instanceof Request && !isPageRequest(request);
    const call = mayPutBack ? this.#call : undefined;
    try {
      await this.#store(given, end, call);
    } catch (error) {
      if (call) call.hasFailedAddition = true;
      throw error;
    }
    // A sync registered for an entry that has just failed would fire at once, over and over.
    if (!call) await this.registerSync();
  }

  #store(given: QueueEntry, end: End, call: OnSyncCall | undefined): Promise<void> {
    const { request, metadata } = given ?? {};
    const timestamp = toEpochMs(given?.timestamp ?? Date.now());
    const knownBody = takenEntries.get(request)?.body;
    assert(
      request instanceof Request && (knownBody || !request.bodyUsed) && !isNaN(timestamp),
      'invalid-queue-entry',
      __DEV__ &&
        'Pass {request, timestamp?, metadata?} with a Request whose body is unread (fetch a clone), and a time as the timestamp.',
    );
    const head = toHead(request, [...request.headers]);
    const reading = Promise.resolve(knownBody ?? readBody(request.clone()));
    const taken = takenEntries.get(request) ?? takenEntries.get(given);
    const owning = taken?.owner ?? call?.owner ?? makerOf(request);
    const known = Promise.all([reading, owning]);
    // Its turn passes a failure on.
    known.catch(ignore);
    const givenTimestamp = given.timestamp && timestamp;

    return this.#additions.run(async () => {
      const id = crypto.randomUUID();
      const [body, owner] = await known;
      const store = (isPutBack: boolean): Promise<void> =>
        addRecord({
          id,
          queue: lineOf(this.name, owner),
          timestamp,
          end,
          request: { head, body },
          metadata,
          isPutBack: isPutBack || !!taken,
          replaces: taken?.id,
          // What `clear` has deleted stays deleted.
          onlyAsReplacement: taken && call?.holds(taken.id),
        });
      const added = { id, request, body, timestamp: givenTimestamp, end, original: taken?.id };
      await (call ? call.add(added, store) : store(false));
      taken?.call?.noteAddedAgain(taken.id);
    });
  }

  async #take(end: End): Promise<QueueEntry | undefined> {
    const call = this.#call;
    const opened = await (this.#offered
      ? this.#offer(end, this.#offered)
      : this.#inTurn(async () => {
          if (call) return call.take(() => this.#reader.next(end, call.hasTaken));
          const next = await this.#reader.next(end);
          if (next) await removeRecords([next.record]);
          return next;
        }));
    if (!opened) return undefined;
    const { record, entry, body } = opened;
    const owner = String(record.queue).slice(String(this.name).length);
    if (call) call.owner = owner;
    const taken = { id: record.id, body, owner, call };
    takenEntries.set(entry, taken).set(entry.request, taken);
    return entry;
  }

  async #offer(end: End, offered: OpenEntry[]): Promise<OpenEntry | undefined> {
    const next = await this.#reader.next(
      end,
      (id) => !!this.#call?.hasTaken(id) || offered.some(({ record }) => record.id === id),
    );
    if (next) offered.push(next);
    return next;
  }

  /** An automatic replay. */
  async #sync(evenIfEmpty: boolean): Promise<void> {
    const first = await this.#reader.peek('front');
    if (!first && !evenIfEmpty) return;
    if (timeUntilDue(first)) throw replayFailed(this.name);
    const onSync = this.#options.onSync || this.replayRequests;
    if (onSync === builtIn.replayRequests) return this.#replay();

    // A callback that registers a sync, or puts back after it has ended, gets the next one at once.
    const pause = this.#lastCallEndedAt + FIRST_BACK_OFF_MS - performance.now();
    if (evenIfEmpty && pause > 0) await sleep(pause);
    await this.#callOnSync(onSync, false);
  }

  async #callOnSync(onSync: Callback<{ queue: Queue }>, isPortioned: boolean): Promise<void> {
    const call = new OnSyncCall(isPortioned);
    let hasReturned = false;
    this.#call = call;
    try {
      await onSync.call(this, { queue: this });
      hasReturned = true;
    } finally {
      this.#call = undefined;
      this.#lastCallEndedAt = performance.now();
      await this.#additions.finished();
      await call.end(hasReturned);
    }
    if (call.owesReplay) await this.#replay();
    if (call.hasTriedToAdd && (await this.size())) throw replayFailed(this.name);
    if (call.isCutShort) await this.#callOnSync(onSync, true);
  }

  async #replay(call?: OnSyncCall): Promise<void> {
    const isOverridden = this.shiftRequest !== builtIn.shiftRequest;
    const status = await replay(
      () => (isOverridden ? this.#askSubclass() : this.#reader.next('front', call?.hasTaken)),
      this.#options,
    );
    if (status === undefined) return;
    this.#lastRetryError = replayFailed(this.name, { status });
    throw this.#lastRetryError;
  }

  /** Workbox sends what `shiftRequest` gives, so a subclass may change or skip entries there. */
  async #askSubclass(): Promise<NextEntry | undefined> {
    const offered: OpenEntry[] = [];
    this.#offered = offered;
    try {
      const entry = await this.shiftRequest();
      const last = offered.at(-1);
      const dropped = offered.map(({ record }) => record);
      if (entry && last) return { ...last, entry, dropped };
      await removeRecords(dropped);
      return undefined;
    } finally {
      this.#offered = undefined;
    }
  }

  /** Runs `task` as the only replayer, once the additions asked for so far are stored. */
  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const added = this.#additions.finished();
    const ordered = (): Promise<Result> => added.then(task);
    if (this.#call) return this.#call.turns.run(ordered);
    // Reports come after the lock, so that `onFailure` can use the queue.
    return this.#locked(ordered).finally(() => this.#reporter.reportAll());
  }

  async #locked<Result>(task: () => Promise<Result>): Promise<Result> {
    return navigator.locks.request(`${databaseName('queue')} ${this.name}`, task);
  }

  async #waiting(): Promise<EntryRecord[]> {
    if (this.#call) this.#call.hasCounted = true;
    return (await this.#reader.list('waiting')).filter(({ id }) => !this.#call?.hasTaken(id));
  }

  async #failed(id?: string): Promise<EntryRecord[]> {
    return (await this.#reader.list()).filter(
      (record) => record.state !== 'waiting' && (id === undefined || record.id === id),
    );
  }
}

/** The methods as they are before an app overrides them, in a subclass or on the prototype. */
const builtIn = /* @__PURE__ */ (() => {
  const { replayRequests, shiftRequest } = Queue.prototype;
  return { replayRequests, shiftRequest };
})();
