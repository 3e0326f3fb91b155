import { logger } from '@switchyard/core';
import type { Backlog } from './Backlog';
import { updateRecords } from './records';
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

/** The entries whose report is under way. `onFailure` may call the queue, which reports again. */
const inHand = /* @__PURE__ */ new Set<string>();

/** Tells the app of each failed entry that it has not been told of. Never rejects. */
export async function reportFailures(
  backlog: Backlog,
  onFailure: (entry: FailedQueueEntry) => unknown,
): Promise<void> {
  const log = (error: unknown): void => {
    if (__DEV__) logger.error('Could not report a failed queue entry:', error);
  };
  const found = (await backlog.list('unreported').catch(log)) ?? [];
  const records = found.filter(({ id }) => !inHand.has(id));
  for (const { id } of records) inHand.add(id);
  for (const record of records) {
    const { id, queue: queueName } = record;
    try {
      const entry = await backlog.openFailed(record);
      if (!entry) continue;
      await tellPages({ queueName, id, reason: entry.reason, status: entry.status }, entry.request);
      await (async () => onFailure(entry))().catch(log);
      await updateRecords([record], { state: 'reported' });
    } catch (error) {
      log(error);
    } finally {
      inHand.delete(id);
    }
  }
}
