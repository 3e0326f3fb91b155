/** The `payload` of each message that Switchyard's workers send, by the name of its event. */
export interface WorkerReports {
  precacheprogress: { scope: string; cacheName: string; done: number; total: number };
  precachefailed: {
    scope: string;
    cacheName: string;
    url: string;
    reason: string;
    status: number | undefined;
    /** The install goes on without this file. */
    optional: boolean;
  };
  /** The file differs from the one that was built, and has been stored provisionally. */
  precachemismatch: { scope: string; cacheName: string; url: string };
  /** This page's release has a file that is in neither the cache nor the host. A reload helps. */
  unrecoverable: { scope: string; cacheName: string; url: string };
  /** Unless the worker has a `generatePayload`. */
  cacheupdated: { cacheName: string; updatedURL: string };
  /** The number of the current user's requests that wait in a queue. */
  queuechange: { queueName: string; size: number };
  /** The server wants a sign-in for `url`, for which this page got the cached shell. A reload leads there. */
  signinrequired: { url: string };
  queuefailed: {
    queueName: string;
    reason: string;
    id?: string | undefined;
    status?: number | undefined;
    code?: string | undefined;
    method?: string | undefined;
    url?: string | undefined;
  };
}

const reportNames: Record<string, keyof WorkerReports> = {
  'switchyard-precaching PRECACHE_PROGRESS': 'precacheprogress',
  'switchyard-precaching PRECACHE_FAILED': 'precachefailed',
  'switchyard-precaching PRECACHE_MISMATCH': 'precachemismatch',
  'switchyard-precaching PRECACHE_UNRECOVERABLE': 'unrecoverable',
  'workbox-broadcast-update CACHE_UPDATED': 'cacheupdated',
  'switchyard-precaching SIGN_IN_REQUIRED': 'signinrequired',
  'switchyard-background-sync QUEUE_REQUEST_FAILED': 'queuefailed',
};

/** The event for a message, if it is one of those above and not the app's own. */
export const reportNameOf = (
  data: { meta?: unknown; type?: unknown } | null,
): keyof WorkerReports | undefined => reportNames[`${data?.meta} ${data?.type}`];
