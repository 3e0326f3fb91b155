import { decryptRequest } from './encryption';
import { DEFAULT_RETENTION_MINUTES } from './limits';
import { currentLine } from './owners';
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
import { takeOverFromWorkbox } from './takeOverFromWorkbox';
import type { FailedQueueEntry, QueueEntry, QueueFailureReason, ReplayOptions } from './types';
import type { WorkerState } from './WorkerState';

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

/** Reads the current user's line of one queue: with Workbox's entries taken over, and those that cannot be sent set aside. */
export class QueueReader {
  #name: string;
  #options: ReplayOptions;
  #worker: WorkerState;
  #takeOver: Promise<void> | undefined;

  constructor(name: string, options: ReplayOptions, worker: WorkerState) {
    this.#name = name;
    this.#options = options;
    this.#worker = worker;
  }

  async list(state?: EntryState): Promise<EntryRecord[]> {
    await this.#ready();
    return listRecords(await currentLine(this.#name), state);
  }

  /** The unexpired entry nearest to `end`, still encrypted. */
  async peek(end: End, skip?: (id: string) => boolean): Promise<EntryRecord | undefined> {
    await this.#ready();
    for (;;) {
      const record = await outermostRecord(await currentLine(this.#name), end, skip);
      if (!record || !this.#hasExpired(record)) return record;
      await setAside(record, 'expired');
    }
  }

  /** The entry nearest to `end` that can be sent. It stays stored. */
  async next(end: End, skip?: (id: string) => boolean): Promise<OpenEntry | undefined> {
    for (;;) {
      const record = await this.peek(end, skip);
      if (!record) return undefined;
      const opened = await this.open(record);
      if (opened) return opened;
    }
  }

  /** Nothing if the entry has gone or cannot be sent. */
  async open(record: EntryRecord): Promise<OpenEntry | undefined> {
    const hasExpired = this.#hasExpired(record);
    const { request, data, metadata } = (hasExpired ? undefined : await this.#read(record)) ?? {};
    if (!request || !data) {
      await setAside(record, hasExpired ? 'expired' : 'unreadable');
      return undefined;
    }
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
    const { request: encrypted, metadata } = stored.content;
    try {
      const data = await decryptRequest(encrypted);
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
    if (!(await this.#worker.isActive())) return;
    this.#takeOver ??= this.#takeOverFromOthers().catch((error: unknown) => {
      this.#takeOver = undefined;
      throw error;
    });
    await this.#takeOver;
  }

  async #takeOverFromOthers(): Promise<void> {
    await takeOverFromWorkbox(this.#name);
    // A release from before version 2 of the format sets such entries aside as unreadable.
    for (const record of await listRecords(this.#name, 'reported')) {
      const isReadable = record.reason === 'unreadable' && (await this.#read(record))?.request;
      if (isReadable) await updateRecords([record], { state: 'waiting', reason: undefined });
    }
  }
}
