export { BackgroundSyncPlugin } from './BackgroundSyncPlugin';
export { Queue } from './Queue';
export type {
  FailedQueueEntry,
  QueueEntry,
  QueueFailureMessage,
  QueueFailureReason,
  QueueOptions,
  ReplayVerdict,
} from './types';
