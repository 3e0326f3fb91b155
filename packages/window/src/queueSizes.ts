// How many requests wait in a worker's queues. The plugins' `SizeReporter` is the other end.
import { messageSW } from './messageSW';
import type { WorkerReports } from './reports';

type Report = WorkerReports['queuechange'];

const type = 'SWITCHYARD_QUEUE_SIZE';

/** A worker that has no such queue does not reply. */
const TIMEOUT_SECONDS = 10;

export async function queueSize(
  worker: ServiceWorker | null | undefined,
  queueName: string,
): Promise<number> {
  if (!worker) return 0;
  return (await messageSW<Report>(worker, { type, queueName }, { timeoutSeconds: TIMEOUT_SECONDS }))
    .size;
}

/** Calls `listener` for each queue that is not empty now, and whenever a size changes. */
export function watchQueues(
  { scope, active }: ServiceWorkerRegistration,
  listener: (report: Report) => void,
): void {
  const sizes = new Map<string, number>();
  new BroadcastChannel(`switchyard-queue:${scope}`).onmessage = ({
    data,
  }: MessageEvent<Report>) => {
    if (data.size === (sizes.get(data.queueName) ?? 0)) return;
    sizes.set(data.queueName, data.size);
    listener(data);
  };
  active?.postMessage({ type });
}
