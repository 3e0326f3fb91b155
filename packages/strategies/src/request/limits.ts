// docs/guarantees.md gives the reasons for these.

/** A body under this size is received whole before it is stored. A larger one streams to storage. */
export const BUFFER_BYTES = 8_388_608;

/** How long anything waits on a body, a shared fetch or a write that may never end. */
export const PATIENCE_MS = 5000;

/** How much longer such a body is still taken in before its write is given up. */
export const GIVE_UP_MS = 55_000;

/** How long a read waits for a write whose body is still arriving. */
export const READ_WAIT_MS = 250;
