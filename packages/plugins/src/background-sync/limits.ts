// docs/background-sync.md states these.

/** 64 MiB. A body is held in memory a few times over while it is encrypted. */
export const MAX_BODY_BYTES = 67_108_864;

/** For one queue, failed entries included. */
export const MAX_ENTRIES = 10_000;

export const DEFAULT_RETENTION_MINUTES = 10_080;

/** The first pause after the server asked for a retry, and after it could not be reached. */
export const FIRST_BACK_OFF_MS = 1000;
export const FIRST_OFFLINE_PAUSE_MS = 5000;

/** Both pauses double up to this. */
export const LONGEST_PAUSE_MS = 300_000;

/** How often one call of `onSync` can take an entry again that it has put back, before it is told to stop. */
export const MAX_RETAKES = 2;

/** After a kill, how long one call of `onSync` is given entries. Well within a worker's life. */
export const PORTION_MS = 10_000;

/** How long an attempt may hold the queue: this, and the time its body takes at a very slow rate. */
export const ATTEMPT_MS = 60_000;
export const SLOWEST_BYTES_PER_MS = 10;
