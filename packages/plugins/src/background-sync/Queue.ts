import { assert } from '@switchyard/core';
import { databaseName, SerialQueue } from '@switchyard/core/internal';
import { assertOptions } from './assertOptions';
import { Backlog } from './Backlog';
import { Loan, loanOf } from './Loan';
import {
  addRecord,
  removeRecords,
  unattempted,
  updateRecords,
  type End,
  type EntryRecord,
} from './records';
import { replay, replayFailed, timeUntilDue } from './replay';
import { reportFailures } from './report';
import { readBody, toHead } from './requestData';
import { Scheduler } from './Scheduler';
import { seal } from './seal';
import { SyncRun } from './SyncRun';
import type { FailedQueueEntry, QueueEntry, QueueOptions } from './types';

const names = /* @__PURE__ */ new Set<string>();

/** Keeps requests in IndexedDB and sends them, in order and at least once, until the server accepts them. */
export class Queue {
  readonly name: string;
  #options: QueueOptions;
  #backlog: Backlog;
  #scheduler: Scheduler;
  /** Keeps additions in the order of their calls, however long each body takes. */
  #additions = new SerialQueue();
  #run: SyncRun | undefined;
  /** The error of the last replay that the server asked to retry. */
  #setback: Error | undefined;

  constructor(name: string, options: QueueOptions = {}) {
    assertOptions(name, options);
    assert(
      !names.has(name),
      'duplicate-queue-name',
      __DEV__ && `There is a queue named "${name}" already. Share it, or choose another name.`,
      { name },
    );
    names.add(name);
    this.name = name;
    this.#options = { ...options };
    this.#backlog = new Backlog(name, this.#options);
    this.#scheduler = new Scheduler(name, options.forceSyncFallback, {
      run: (evenIfEmpty) => this.#locked(() => this.#sync(evenIfEmpty)),
      report: () => this.#report(),
      timeUntilDue: async () => {
        const first = await this.#backlog.peek('front');
        return first ? timeUntilDue(first) : 0;
      },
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

  /** Takes the last entry. During `onSync` it stays stored until that is done with it. */
  popRequest(): Promise<QueueEntry | undefined> {
    return this.#take('back');
  }

  /** Takes the first entry. During `onSync` it stays stored until that is done with it. */
  shiftRequest(): Promise<QueueEntry | undefined> {
    return this.#take('front');
  }

  /** The waiting entries, in order. Expired ones are set aside. */
  async getAll(): Promise<QueueEntry[]> {
    const entries: QueueEntry[] = [];
    for (const record of await this.#waiting()) {
      const opened = await this.#backlog.open(record);
      if (opened) entries.push(opened.entry);
    }
    if (!this.#run) await this.#report();
    return entries;
  }

  /** The number of waiting entries, with those that have expired but not been set aside yet. */
  async size(): Promise<number> {
    return (await this.#waiting()).length;
  }

  /** Sends the waiting entries now, unless `Retry-After` forbids it. Rejects if any has to wait. */
  async replayRequests(): Promise<void> {
    const run = this.#run;
    const earlierSetback = this.#setback;
    await this.#inTurn(async () => {
      // Calls that pile up behind one replay must not each ask a struggling server again.
      if (this.#setback !== earlierSetback) throw this.#setback;
      // Sending now would overtake what `onSync` holds, and to wait might be to wait for the caller.
      if (run?.out.length) run.owesReplay = true;
      else await this.#replay();
    }).catch(async (error: unknown) => {
      if (!run) await this.#scheduler.retryLater();
      throw error;
    });
  }

  /** Says that the network works: replays, or calls `onSync`, if an entry is due. Never rejects. */
  async resume(): Promise<void> {
    if (!this.#run) await this.#scheduler.resume();
  }

  /** Asks for a replay: from the Background Sync API where it is allowed, and by a timer. */
  registerSync(): Promise<void> {
    return this.#scheduler.registerSync();
  }

  /** The entries that were refused, redirected, expired or unreadable, in order. */
  async getFailed(): Promise<FailedQueueEntry[]> {
    const entries: FailedQueueEntry[] = [];
    for (const record of await this.#failed()) {
      const entry = await this.#backlog.openFailed(record);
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

  /** Deletes every entry, waiting or failed. For logging out. */
  clear(): Promise<void> {
    return this.#additions.run(async () => removeRecords(await this.#backlog.list()));
  }

  async #add(given: QueueEntry, end: End): Promise<void> {
    const { request, metadata, timestamp = Date.now() } = given ?? {};
    const lent = loanOf(request);
    assert(
      request instanceof Request &&
        (lent || !request.bodyUsed) &&
        typeof timestamp === 'number' &&
        !isNaN(timestamp),
      'invalid-queue-entry',
      __DEV__ &&
        'Pass {request, timestamp?, metadata?} with a Request whose body is unread (fetch a clone), and a number as the timestamp.',
    );
    const head = toHead(request, [...request.headers]);
    const body = lent?.body ?? readBody(request.clone());
    // Its turn passes a failure on.
    Promise.resolve(body).catch(() => {});
    const putBack = this.#run?.putBack(given, end);
    const { record } = putBack ?? lent ?? {};
    const replaces = record?.queue === this.name ? record.id : undefined;

    await this.#additions.run(async () =>
      addRecord(
        { queue: this.name, timestamp, end, replaces },
        { request: await seal({ head, body: await body }), metadata },
      ),
    );
    // A sync registered for an entry that has just failed would fire at once, over and over.
    if (!putBack) await this.registerSync();
  }

  #take(end: End): Promise<QueueEntry | undefined> {
    const run = this.#run;
    const finished = run?.finishedLoan();
    return this.#inTurn(async () => {
      if (finished) await run?.settle([finished]);
      const opened = await this.#backlog.next(end, run?.hides);
      if (!opened) return undefined;
      if (!run) await removeRecords([opened.record]);
      const loan = new Loan(opened);
      run?.lend(loan);
      return loan.entry;
    });
  }

  /** An automatic replay. */
  async #sync(evenIfEmpty: boolean): Promise<void> {
    const { onSync } = this.#options;
    const first = await this.#backlog.peek('front');
    if (!first && !evenIfEmpty) return;
    if (first && timeUntilDue(first)) throw replayFailed(this.name);
    if (!onSync) return this.#replay();

    const run = (this.#run = new SyncRun());
    let hasThrown = true;
    try {
      await onSync.call(this, { queue: this });
      hasThrown = false;
    } finally {
      this.#run = undefined;
      await run.end(hasThrown);
    }
    if (run.hasPutBack && (await this.size())) throw replayFailed(this.name);
    if (run.owesReplay) await this.#replay();
  }

  async #replay(): Promise<void> {
    const status = await replay(this.#backlog, this.#options);
    if (status !== undefined) throw (this.#setback = replayFailed(this.name, { status }));
  }

  /** Runs `task` as the only replayer, once the additions asked for so far are stored. */
  #inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const added = this.#additions.finished();
    const ordered = (): Promise<Result> => added.then(task);
    if (this.#run) return this.#run.turns.run(ordered);
    // Reports come after the lock, so that `onFailure` can use the queue.
    return this.#locked(ordered).finally(() => this.#report());
  }

  async #locked<Result>(task: () => Promise<Result>): Promise<Result> {
    return navigator.locks.request(`${databaseName('queue')} ${this.name}`, task);
  }

  #report(): Promise<void> {
    return reportFailures(this.#backlog, (entry) =>
      this.#options.onFailure?.({ queue: this, entry }),
    );
  }

  async #waiting(): Promise<EntryRecord[]> {
    return (await this.#backlog.list('waiting')).filter(({ id }) => !this.#run?.hides(id));
  }

  async #failed(id?: string): Promise<EntryRecord[]> {
    return (await this.#backlog.list()).filter(
      (record) => record.state !== 'waiting' && (id === undefined || record.id === id),
    );
  }
}
