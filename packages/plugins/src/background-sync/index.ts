export { BackgroundSyncPlugin } from './BackgroundSyncPlugin';
export { Queue, type QueueOptions } from './Queue';
export type {
  FailedQueueEntry,
  QueueEntry,
  QueueFailureMessage,
  QueueFailureReason,
  ReplayVerdict,
} from './types';
