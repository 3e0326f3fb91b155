import { isActive } from './isActive';
import { DEFAULT_RETENTION_MINUTES } from './limits';
import {
  listRecords,
  outermostRecord,
  readContent,
  updateRecords,
  type End,
  type EntryRecord,
  type EntryState,
} from './records';
import { toRequest, type RequestData } from './requestData';
import { unseal } from './seal';
import { takeOverFromWorkbox } from './takeOver';
import type { FailedQueueEntry, QueueEntry, QueueFailureReason, QueueOptions } from './types';

/** A stored entry, decrypted. */
export interface OpenEntry {
  record: EntryRecord;
  body: ArrayBuffer;
  entry: QueueEntry;
}

export const setAside = (
  record: EntryRecord,
  reason: QueueFailureReason,
  status?: number,
): Promise<void> => updateRecords([record], { state: 'unreported', reason, status });

/** Reads one queue: with Workbox's entries taken over, and those that cannot be sent set aside. */
export class Backlog {
  #name: string;
  #options: QueueOptions;
  #takeOver: Promise<void> | undefined;

  constructor(name: string, options: QueueOptions) {
    this.#name = name;
    this.#options = options;
  }

  async list(state?: EntryState): Promise<EntryRecord[]> {
    await this.#ready();
    return listRecords(this.#name, state);
  }

  /** The unexpired entry nearest to `end`, still encrypted. */
  async peek(end: End, skip?: (id: string) => boolean): Promise<EntryRecord | undefined> {
    await this.#ready();
    for (;;) {
      const record = await outermostRecord(this.#name, end, skip);
      if (!record || !this.#hasExpired(record)) return record;
      await setAside(record, 'expired');
    }
  }

  /** The entry nearest to `end` that can be sent. It stays stored. */
  async next(end: End, skip?: (id: string) => boolean): Promise<OpenEntry | undefined> {
    for (let record; (record = await this.peek(end, skip));) {
      const opened = await this.open(record);
      if (opened) return opened;
    }
    return undefined;
  }

  /** Nothing if the entry has gone or cannot be sent. */
  async open(record: EntryRecord): Promise<OpenEntry | undefined> {
    if (this.#hasExpired(record)) return void (await setAside(record, 'expired'));
    const { request, data, metadata } = (await this.#read(record)) ?? {};
    if (!request || !data) return void (await setAside(record, 'unreadable'));
    const entry = { request, timestamp: record.timestamp, ...(metadata && { metadata }) };
    return { record, body: data.body, entry };
  }

  async openFailed(record: EntryRecord): Promise<FailedQueueEntry | undefined> {
    const { id, reason, status, timestamp } = record;
    const stored = await this.#read(record);
    if (!stored || !reason) return undefined;
    return { id, reason, status, timestamp, request: stored.request, metadata: stored.metadata };
  }

  async #read({
    id,
  }: EntryRecord): Promise<
    { request?: Request; data?: RequestData; metadata?: object | undefined } | undefined
  > {
    const stored = await readContent(id);
    if (!stored?.content) return stored && {};
    const { request: sealed, metadata } = stored.content;
    try {
      const data = await unseal(sealed);
      return { request: toRequest(data, id, this.#options.idempotencyHeader), data, metadata };
    } catch {
      return { metadata };
    }
  }

  #hasExpired({ timestamp }: EntryRecord): boolean {
    return (
      Date.now() - timestamp >
      (this.#options.maxRetentionTime || DEFAULT_RETENTION_MINUTES) * 60_000
    );
  }

  async #ready(): Promise<void> {
    // Until then Workbox's own worker may be replaying them, and it takes no lock.
    if (!(await isActive())) return;
    await (this.#takeOver ??= takeOverFromWorkbox(this.#name).catch((error: unknown) => {
      this.#takeOver = undefined;
      throw error;
    }));
  }
}
