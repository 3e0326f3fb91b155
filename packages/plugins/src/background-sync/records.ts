import { assert } from '@switchyard/core';
import { resultOf } from '@switchyard/core/internal';
import { database } from './database';
import { storeEncrypted, type EncryptedRequest } from './encryption';
import { MAX_ENTRIES } from './limits';
import type { RequestData } from './requestData';
import type { QueueFailureReason } from './types';

/** A failed entry is `unreported` until the app has been told. */
export type EntryState = 'waiting' | 'unreported' | 'reported';

/** An entry's bookkeeping. It is apart from the content so that no update rewrites a body. */
export interface EntryRecord {
  /** Random, since a counter would start over, and name another entry, once storage is cleared. */
  id: string;
  /** The queue's name, with the owner's suffix. */
  queue: string;
  state: EntryState;
  position: number;
  timestamp: number;
  /** How often the server has asked for a retry. */
  attempts: number;
  /** The end of the queue's own pause, and of the one that `Retry-After` asked for. */
  backOffUntil: number;
  retryAfter: number;
  reason?: QueueFailureReason | undefined;
  status?: number | undefined;
  /** The Workbox record that it is a copy of. */
  source?: string | undefined;
  /** Set on the first entry that `onSync` takes, until it ends. So it outlasts only a kill. */
  isTaken?: boolean;
}

export interface Content {
  request: EncryptedRequest;
  metadata: object | undefined;
}

export type End = 'front' | 'back';

export interface Addition extends Pick<EntryRecord, 'id' | 'queue' | 'timestamp' | 'source'> {
  end: End;
  request: RequestData;
  metadata: object | undefined;
  /** It was queued before. So it is never refused, and does not bring a deleted database back. */
  isPutBack?: boolean;
  /** The entry that it takes the place of, if that is in the same queue. */
  replaces?: string | undefined;
  /** It is not added if that entry has been deleted. */
  onlyAsReplacement?: boolean | undefined;
}

export const unattempted = { attempts: 0, backOffUntil: 0, retryAfter: 0 };

/** Workbox also takes a `Date` or its text as a timestamp. */
export const toEpochMs = (time: number): number => Number(time) || new Date(time).getTime();

// An array sorts after every string and number.
const startingWith = (...prefix: string[]): IDBKeyRange =>
  IDBKeyRange.bound(prefix, [...prefix, []]);

const directionFrom = (end: End): IDBCursorDirection => (end === 'front' ? 'next' : 'prev');

const entriesIn = (transaction: IDBTransaction): IDBObjectStore =>
  transaction.objectStore('entries');

const contentsIn = (transaction: IDBTransaction): IDBObjectStore =>
  transaction.objectStore('contents');

const get = (transaction: IDBTransaction, id: string): Promise<EntryRecord | undefined> =>
  resultOf(entriesIn(transaction).get(id));

function remove(transaction: IDBTransaction, id: string): void {
  entriesIn(transaction).delete(id);
  contentsIn(transaction).delete(id);
}

async function insert(
  transaction: IDBTransaction,
  addition: Addition,
  content: Content,
): Promise<void> {
  const { id, queue, timestamp, source, end, replaces } = addition;
  const entries = entriesIn(transaction);
  const line = entries.index('position');
  if (source) {
    const copies: EntryRecord[] = await resultOf(entries.index('source').getAll(source));
    if (copies.some((copy) => copy.queue === queue)) return;
  } else if (!addition.isPutBack) {
    assert(
      (await resultOf(line.count(startingWith(queue)))) < MAX_ENTRIES,
      'queue-full',
      __DEV__ &&
        `Queue "${queue}" has 10,000 entries, so the request was not queued. Failed entries count too: see deleteFailed().`,
      { name: queue, limit: MAX_ENTRIES },
    );
  }
  const original = replaces ? await get(transaction, replaces) : undefined;
  const replaced = original?.queue === queue ? original : undefined;
  if (addition.onlyAsReplacement && !replaced) return;
  const outermost = await resultOf(line.openCursor(startingWith(queue), directionFrom(end)));
  const edge = (outermost?.value as EntryRecord | undefined)?.position ?? 0;
  const { attempts, backOffUntil, retryAfter } = replaced ?? unattempted;
  const record: EntryRecord = {
    id,
    queue,
    state: 'waiting',
    position: end === 'front' ? edge - 1 : edge + 1,
    timestamp,
    attempts,
    backOffUntil,
    retryAfter,
    source,
  };
  contentsIn(transaction).add(content, id);
  entries.add(record);
  if (replaced) remove(transaction, replaced.id);
}

/** Each is told of a line in which the number of waiting entries may have changed. */
export const onLineChange: ((line: string) => unknown)[] = [];

function noteChange(record: { queue: string } | undefined): void {
  if (record) for (const listener of onLineChange) listener(record.queue);
}

export async function addRecord(addition: Addition): Promise<void> {
  await storeEncrypted(addition.request, (request) => {
    const work = (transaction: IDBTransaction): Promise<void> =>
      insert(transaction, addition, { request, metadata: addition.metadata });
    return addition.isPutBack
      ? database.transactIfPresent('readwrite', work)
      : database.transact('readwrite', work);
  });
  noteChange(addition);
}

/** The waiting entry nearest to `end` that is not to be skipped. */
export const outermostRecord = (
  queue: string,
  end: End,
  skip?: (id: string) => boolean,
): Promise<EntryRecord | undefined> =>
  database.transactIfPresent('readonly', async (transaction) => {
    const range = startingWith(queue, 'waiting');
    const index = entriesIn(transaction).index('state');
    if (!skip) return (await resultOf(index.openCursor(range, directionFrom(end))))?.value;
    // One request, where a cursor would make one for each entry skipped.
    const ids = (await resultOf(index.getAllKeys(range))) as string[];
    const id = (end === 'front' ? ids : ids.reverse()).find((each) => !skip(each));
    return id && get(transaction, id);
  });

/** The queue's entries in order: those in `state`, or all. */
export const listRecords = async (queue: string, state?: EntryState): Promise<EntryRecord[]> =>
  (await database.transactIfPresent('readonly', (transaction) =>
    resultOf(
      state
        ? entriesIn(transaction).index('state').getAll(startingWith(queue, state))
        : entriesIn(transaction).index('position').getAll(startingWith(queue)),
    ),
  )) ?? [];

export const countWaiting = async (queue: string): Promise<number> =>
  (await database.transactIfPresent('readonly', (transaction) =>
    resultOf(entriesIn(transaction).index('state').count(startingWith(queue, 'waiting'))),
  )) ?? 0;

/** Nothing if the entry is gone. Its `content` is missing if the browser could not restore it. */
export const readContent = (id: string): Promise<{ content: Content | undefined } | undefined> =>
  database.transactIfPresent('readonly', async (transaction) => {
    if (!(await get(transaction, id))) return undefined;
    const content = (await resultOf(contentsIn(transaction).get(id))) as Content | null;
    return { content: content ?? undefined };
  });

/** Changes those of the entries that are still as they were read: in that state, and not retried since. */
export async function updateRecords(
  records: EntryRecord[],
  changes: Partial<EntryRecord>,
): Promise<void> {
  await database.transactIfPresent('readwrite', async (transaction) => {
    for (const { id, state, timestamp } of records) {
      const current = await get(transaction, id);
      // As text, since an entry that came from Workbox may have a `Date`.
      if (current?.state === state && `${current.timestamp}` === `${timestamp}`) {
        entriesIn(transaction).put({ ...current, ...changes });
      }
    }
  });
  if (changes.state) noteChange(records[0]);
}

export async function removeRecords(records: EntryRecord[]): Promise<void> {
  if (records.length === 0) return;
  await database.transactIfPresent('readwrite', (transaction) => {
    for (const { id } of records) remove(transaction, id);
  });
  noteChange(records[0]);
}
