import { SerialQueue, sleep } from '@switchyard/core/internal';

/** An answer that has replaced or removed an entry. */
export interface Commit {
  ticket: number;
  cacheName: string;
  key: Request;
  /** The request headers by which a read tells this entry from others. */
  varying: string[];
}

/** What the requests under way must know of each other's writes to one URL. */
export class PendingWrites {
  readonly queue: SerialQueue = new SerialQueue();
  commits: Commit[] = [];
  /** A ticket taken at its last use. Only requests that began before that need it. */
  lastUse = 0;
  /** What a read waits for. */
  hold: Promise<unknown> | undefined;

  /** Makes reads wait for `write`, for `ms` at most. */
  holdReads(write: Promise<unknown>, ms: number): void {
    const earlier = this.hold;
    this.hold = Promise.race([write, sleep(ms)]).then(() => earlier);
  }
}
