import { logger } from '@switchyard/core';
import { digest, SerialQueue, sleep } from '@switchyard/core/internal';
import { FIRST_BACK_OFF_MS, MAX_RETAKES, PORTION_MS } from './limits';
import type { OpenEntry } from './QueueReader';
import { removeRecords, updateRecords, type End, type EntryRecord } from './records';

interface HeldEntry {
  record: EntryRecord;
  content: string;
  /** It has been added again. */
  isBack: boolean;
}

/** An entry that is added during the call, other than a request that a page has fetched. */
export interface AddedEntry {
  id: string;
  request: Request;
  body: ArrayBuffer;
  /** Only if the app gave one. */
  timestamp: number | undefined;
  end: End;
  /** The id of the entry whose very object, or `Request`, this is. */
  original: string | undefined;
}

const contentOf = async ({ method, url }: Request, body: ArrayBuffer): Promise<string> =>
  `${method} ${url} ${await digest(256, body)}`;

/**
 * One call of `onSync`, or of a subclass's `replayRequests`. What it takes is held in storage until
 * it ends, and is deleted then if it returned or put something back; otherwise, and after a kill, all
 * of it is in the queue again. To put back is to unshift, or to push a held entry, its timestamp or
 * its method, URL and body; a request that a page has fetched never counts.
 */
export class OnSyncCall {
  /** The call has the queue's lock, so what is asked of the queue meanwhile takes turns here. */
  readonly turns = new SerialQueue();
  /** `replayRequests` was called while entries were held. */
  owesReplay = false;
  hasFailedReplay = false;
  /** An addition was refused, and may have been meant to put an entry back. */
  hasFailedAddition = false;
  /** The app has seen how many entries there are, and may rely on getting them all. */
  hasCounted = false;
  /** The suffix of the user whose entry it took last. What it adds is theirs. */
  owner: string | undefined;
  /** Entries were withheld for the next call. */
  isCutShort = false;
  /**
   * A callback that needs longer than a worker lives would start over for ever. So once one has been
   * killed, it gets the queue in portions.
   */
  #isPortioned: boolean;
  #hasPutBack = false;
  #firstTakeAt = Infinity;
  #held = new Map<string, HeldEntry>();
  #added = new Map<string, { at: number; retakes: number }>();
  /** How often the last entry taken had been put back during this call. */
  #retakes = 0;

  constructor(isPortioned: boolean) {
    this.#isPortioned = isPortioned;
  }

  readonly holds = (id: string): boolean => this.#held.get(id)?.isBack === false;

  readonly hasTaken = (id: string): boolean => this.#held.has(id);

  get holdsAny(): boolean {
    return [...this.#held.keys()].some(this.holds);
  }

  get hasTriedToAdd(): boolean {
    return this.#added.size > 0 || this.hasFailedAddition;
  }

  /** Holds the entry that `next` gives. What was added during the call comes only after a pause. */
  async take(next: () => Promise<OpenEntry | undefined>): Promise<OpenEntry | undefined> {
    const opened = await next();
    if (!opened) return undefined;
    const { record, entry, body } = opened;
    const added = this.#added.get(record.id);
    if (added) {
      if (added.retakes > MAX_RETAKES) {
        // That ends most loops. One that asks again goes on as before.
        added.retakes = 0;
        return undefined;
      }
      const pause = added.at + FIRST_BACK_OFF_MS - performance.now();
      if (pause > 0) return sleep(Math.ceil(pause)).then(() => this.take(next));
    } else if (this.#isPortionOver()) {
      this.isCutShort = true;
      return undefined;
    }
    this.#retakes = added?.retakes ?? 0;
    if (this.#held.size === 0) {
      this.#isPortioned ||= !!record.isTaken;
      this.#firstTakeAt = performance.now();
      await updateRecords([record], { isTaken: true });
    }
    const content = await contentOf(entry.request, body);
    this.#held.set(record.id, { record, content, isBack: false });
    return opened;
  }

  /** Has `store` add the entry, and tells it whether that puts one back. */
  async add(added: AddedEntry, store: (isPutBack: boolean) => Promise<void>): Promise<void> {
    const { id, request, body, timestamp, end, original } = added;
    const content = await contentOf(request, body);
    const held = [...this.#held.values()];
    const same = held.find((each) =>
      original ? each.record.id === original : !each.isBack && each.content === content,
    );
    const isPutBack =
      !!same || held.some(({ record }) => end === 'front' || record.timestamp === timestamp);
    this.#added.set(id, { at: performance.now(), retakes: this.#retakes + 1 });
    await store(isPutBack);
    if (same) same.isBack = true;
    this.#hasPutBack ||= isPutBack;
  }

  /** The entry has been added to some queue, which need not be this one. */
  noteAddedAgain(id: string): void {
    const held = this.#held.get(id);
    if (held) held.isBack = true;
    this.#hasPutBack = true;
  }

  async end(hasReturned: boolean): Promise<void> {
    await this.turns.finished();
    const hasHadItsSay = (hasReturned || this.#hasPutBack) && !this.hasFailedAddition;
    const held = [...this.#held.values()];
    if (__DEV__ && held.length && this.#added.size && !hasHadItsSay) {
      logger.warn(
        'What onSync took stays queued beside what was added meanwhile. To put a changed request back, pass {...entry, request}.',
      );
    }
    await removeRecords(
      held.filter(({ isBack }) => hasHadItsSay || isBack).map(({ record }) => record),
    );
    if (held[0] && !hasHadItsSay) await updateRecords([held[0].record], { isTaken: false });
  }

  #isPortionOver(): boolean {
    return (
      this.#isPortioned && !this.hasCounted && performance.now() - this.#firstTakeAt > PORTION_MS
    );
  }
}
