export interface QueueEntry {
  request: Request;
  /** When it was first queued, in epoch milliseconds. `maxRetentionTime` counts from here. */
  timestamp?: number | undefined;
  /** Anything that IndexedDB can hold. Unlike the request, it is stored unencrypted. */
  metadata?: object | undefined;
}

export type QueueFailureReason = 'refused' | 'redirected' | 'exhausted' | 'expired' | 'unreadable';

/** An entry that is no longer sent, and is kept until the app retries or deletes it. */
export interface FailedQueueEntry {
  id: string;
  reason: QueueFailureReason;
  /** The status of the answer that made it fail. */
  status?: number | undefined;
  /** Missing if it cannot be read. */
  request?: Request | undefined;
  timestamp: number;
  metadata?: object | undefined;
}

/** What the worker's pages are sent when an entry fails, or when the plugin cannot queue a request. */
export interface QueueFailureMessage {
  type: 'QUEUE_REQUEST_FAILED';
  meta: 'switchyard-background-sync';
  payload: {
    queueName: string;
    reason: QueueFailureReason | 'not-queued';
    id?: string | undefined;
    status?: number | undefined;
    /** With `not-queued`: the error's code, or its name if it is the browser's. */
    code?: string | undefined;
    method?: string | undefined;
    url?: string | undefined;
  };
}

export type ReplayVerdict = 'accepted' | 'retry' | 'refused';

export type Callback<Argument, Result = unknown> = (argument: Argument) => Result | Promise<Result>;

/** The options of a queue that say how its entries are sent. */
export interface ReplayOptions {
  /** Minutes after which an entry is no longer sent. The default is seven days. */
  maxRetentionTime?: number | undefined;
  /** Sets an entry aside once the server has asked this often for a retry. The default is no limit. */
  maxAttempts?: number | undefined;
  /** The header, such as `Idempotency-Key`, in which every attempt at one write has the same value. */
  idempotencyHeader?: string | undefined;
  /** Gives the request to send for one attempt, for instance with a fresh token. */
  requestWillReplay?: Callback<QueueEntry, Request> | undefined;
  /** Says what an answer means. Without a result the default rules apply. */
  judgeResponse?:
    Callback<QueueEntry & { response: Response }, ReplayVerdict | undefined | void> | undefined;
}
