import { assert } from '@switchyard/core';
import { resultOf } from '@switchyard/core/internal';
import { transact, transactIfPresent, type Stores } from './database';
import { MAX_ENTRIES } from './limits';
import type { SealedRequest } from './seal';
import type { QueueFailureReason } from './types';

/** A failed entry is `unreported` until the app has been told. */
export type EntryState = 'waiting' | 'unreported' | 'reported';

/** An entry's bookkeeping. It is apart from the content so that no update rewrites a body. */
export interface EntryRecord {
  /** Random, since a counter would start over, and name another entry, once storage is cleared. */
  id: string;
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
}

export interface Content {
  request: SealedRequest;
  metadata: object | undefined;
}

export type End = 'front' | 'back';

export interface Addition extends Pick<EntryRecord, 'queue' | 'timestamp' | 'source'> {
  end: End;
  /** The entry that this one takes the place of. */
  replaces?: string | undefined;
}

export const unattempted = { attempts: 0, backOffUntil: 0, retryAfter: 0 };

// An array sorts after every string and number.
const startingWith = (...prefix: string[]): IDBKeyRange =>
  IDBKeyRange.bound(prefix, [...prefix, []]);

const directionFrom = (end: End): IDBCursorDirection => (end === 'front' ? 'next' : 'prev');

const get = ({ entries }: Stores, id: string): Promise<EntryRecord | undefined> =>
  resultOf(entries.get(id));

function drop({ entries, contents }: Stores, id: string): void {
  entries.delete(id);
  contents.delete(id);
}

/** The length limit spares an entry that was queued before: refusing it would lose it. */
export async function addRecord(
  { queue, timestamp, source, end, replaces }: Addition,
  content: Content,
): Promise<void> {
  const hadRoom = await transact('readwrite', async (stores) => {
    const { entries, contents } = stores;
    const line = entries.index('position');
    if (source) {
      const copies: EntryRecord[] = await resultOf(entries.index('source').getAll(source));
      if (copies.some((copy) => copy.queue === queue)) return true;
    } else if (!replaces && (await resultOf(line.count(startingWith(queue)))) >= MAX_ENTRIES) {
      return false;
    }
    const replaced = replaces ? await get(stores, replaces) : undefined;
    const outermost = await resultOf(line.openCursor(startingWith(queue), directionFrom(end)));
    const edge = (outermost?.value as EntryRecord | undefined)?.position ?? 0;
    const { attempts, backOffUntil, retryAfter } = replaced ?? unattempted;
    const record: EntryRecord = {
      id: crypto.randomUUID(),
      queue,
      state: 'waiting',
      position: end === 'front' ? edge - 1 : edge + 1,
      timestamp,
      attempts,
      backOffUntil,
      retryAfter,
      source,
    };
    contents.add(content, record.id);
    entries.add(record);
    if (replaced) drop(stores, replaced.id);
    return true;
  });
  assert(
    hadRoom,
    'queue-full',
    __DEV__ &&
      `Queue "${queue}" has 10,000 entries, so the request was not queued. Failed entries count too: see deleteFailed().`,
    { name: queue, limit: MAX_ENTRIES },
  );
}

/** The waiting entry nearest to `end` that is not to be skipped. */
export const outermostRecord = (
  queue: string,
  end: End,
  skip?: (id: string) => boolean,
): Promise<EntryRecord | undefined> =>
  transactIfPresent('readonly', async ({ entries }) => {
    const walk = entries
      .index('state')
      .openCursor(startingWith(queue, 'waiting'), directionFrom(end));
    for (let cursor; (cursor = await resultOf(walk)); cursor.continue()) {
      if (!skip?.(cursor.primaryKey as string)) return cursor.value as EntryRecord;
    }
    return undefined;
  });

/** The queue's entries in order: those in `state`, or all. */
export const listRecords = async (queue: string, state?: EntryState): Promise<EntryRecord[]> =>
  (await transactIfPresent('readonly', ({ entries }) =>
    resultOf(
      state
        ? entries.index('state').getAll(startingWith(queue, state))
        : entries.index('position').getAll(startingWith(queue)),
    ),
  )) ?? [];

/** Nothing if the entry is gone. Its `content` is missing if the browser could not restore it. */
export const readContent = (id: string): Promise<{ content: Content | undefined } | undefined> =>
  transactIfPresent('readonly', async (stores) => {
    if (!(await get(stores, id))) return undefined;
    return { content: ((await resultOf(stores.contents.get(id))) as Content | null) ?? undefined };
  });

/** Changes those of the entries that are still as they were read: in that state, and not retried since. */
export async function updateRecords(
  records: EntryRecord[],
  changes: Partial<EntryRecord>,
): Promise<void> {
  await transactIfPresent('readwrite', async (stores) => {
    for (const { id, state, timestamp } of records) {
      const current = await get(stores, id);
      if (current?.state === state && current.timestamp === timestamp)
        stores.entries.put({ ...current, ...changes });
    }
  });
}

export async function removeRecords(records: Pick<EntryRecord, 'id'>[]): Promise<void> {
  if (records.length === 0) return;
  await transactIfPresent('readwrite', async (stores) =>
    records.forEach(({ id }) => drop(stores, id)),
  );
}
