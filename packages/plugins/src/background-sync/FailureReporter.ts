import { logger } from '@switchyard/core';
import { queueNameOf } from './owners';
import type { QueueReader } from './QueueReader';
import { updateRecords, type EntryRecord } from './records';
import type { FailedQueueEntry, QueueFailureMessage } from './types';

declare const self: ServiceWorkerGlobalScope;

export async function tellPages(
  failure: QueueFailureMessage['payload'],
  request: Request | undefined,
): Promise<void> {
  const payload = { ...failure, method: request?.method, url: request?.url };
  if (__DEV__) logger.warn('A request will not be replayed:', payload);
  const message: QueueFailureMessage = {
    type: 'QUEUE_REQUEST_FAILED',
    meta: 'switchyard-background-sync',
    payload,
  };
  for (const page of await self.clients.matchAll()) page.postMessage(message);
}

function log(error: unknown): void {
  if (__DEV__) logger.error('Could not report a failed queue entry:', error);
}

/** Tells the app, at least once, of each entry that has failed. */
export class FailureReporter {
  #reader: QueueReader;
  #onFailure: (entry: FailedQueueEntry) => Promise<unknown>;
  /** `onFailure` may call the queue, which reports again. */
  #underWay = new Set<string>();

  constructor(reader: QueueReader, onFailure: (entry: FailedQueueEntry) => Promise<unknown>) {
    this.#reader = reader;
    this.#onFailure = onFailure;
  }

  /** Never rejects. */
  async reportAll(): Promise<void> {
    const found = (await this.#reader.list('unreported').catch(log)) ?? [];
    const records = found.filter(({ id }) => !this.#underWay.has(id));
    for (const { id } of records) this.#underWay.add(id);
    for (const record of records) {
      await this.#report(record).catch(log);
      this.#underWay.delete(record.id);
    }
  }

  async #report(record: EntryRecord): Promise<void> {
    const entry = await this.#reader.openFailed(record);
    if (!entry) return;
    const { id, reason, status, request } = entry;
    await tellPages({ queueName: queueNameOf(record.queue), id, reason, status }, request);
    await this.#onFailure(entry).catch(log);
    await updateRecords([record], { state: 'reported' });
  }
}
