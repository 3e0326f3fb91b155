// Keeps the writes to one URL in order, and lets reads wait for them.
import { SerialQueue, sleep } from '@switchyard/core/internal';

/** An answer that has replaced or removed an entry. */
export interface Commit {
  ticket: number;
  cacheName: string;
  key: Request;
  /** The request headers by which a read tells this entry from others. */
  varying: string[];
}

export const isSameVariant = ({ key, varying }: Commit, other: Request): boolean =>
  varying.every((name) => other.headers.get(name) === key.headers.get(name));

/** What the requests under way must know of each other's writes to one URL. */
export class PendingWrites {
  readonly queue: SerialQueue = new SerialQueue();
  /** A ticket taken at its last use. Only requests that began before that need it. */
  lastUse = 0;
  /** What a read waits for. */
  hold: Promise<unknown> | undefined;
  #commits: Commit[] = [];

  /** Whether an answer that was asked for later has replaced or removed the same entry. */
  hasNewerThan(
    { ticket, cacheName, key }: Commit,
    options: CacheQueryOptions | undefined,
  ): boolean {
    return this.#commits.some(
      (other) =>
        other.ticket > ticket &&
        other.cacheName === cacheName &&
        (options?.ignoreVary || isSameVariant(other, key)),
    );
  }

  add(commit: Commit): void {
    const needed = this.#commits.filter((other) => other.ticket > writeOrder.oldestOpen);
    this.#commits = [...needed, commit];
  }

  /** Makes reads wait for `write`, for `ms` at most. */
  holdReads(write: Promise<unknown>, ms: number): void {
    const earlier = this.hold;
    this.hold = Promise.race([write, sleep(ms)]).then(() => earlier);
  }
}

/** The part of a URL by which a read finds it. */
export const lookupURL = ({ url }: Request, options?: CacheQueryOptions): string =>
  url.replace(options?.ignoreSearch ? /[?#].*/ : /#.*/, '');

/** Numbers requests and fetches, and keeps each URL's pending writes while a request may need them. */
export class WriteOrder {
  #tickets = 0;
  /** From the least recently used. */
  #pending = new Map<string, PendingWrites>();
  /** The tickets of the requests under way, from the oldest. */
  #open = new Set<number>();
  #putsUnderWay = 0;
  #lastPutEnded = 0;

  /** Counts `put` as a change to some cache for as long as it runs. */
  async trackPut(put: () => Promise<void>): Promise<void> {
    this.#putsUnderWay++;
    await put().finally(() => {
      this.#putsUnderWay--;
      this.#lastPutEnded = this.nextTicket();
    });
  }

  /** Whether this worker may have replaced any entry since `ticket` was taken. */
  hasPutSince(ticket: number): boolean {
    return this.#putsUnderWay > 0 || this.#lastPutEnded > ticket;
  }

  nextTicket(): number {
    return ++this.#tickets;
  }

  get oldestOpen(): number {
    return this.#open.values().next().value ?? Infinity;
  }

  /** Counts a request as under way, until its ticket is given to `leave`. */
  enter(): number {
    const ticket = this.nextTicket();
    this.#open.add(ticket);
    return ticket;
  }

  leave(ticket: number): void {
    this.#open.delete(ticket);
    for (const [url, { lastUse }] of this.#pending) {
      if (lastUse > this.oldestOpen) break;
      this.#pending.delete(url);
    }
  }

  pendingFor(key: Request, options: CacheQueryOptions | undefined): PendingWrites {
    const url = lookupURL(key, options);
    const pending = this.#pending.get(url) ?? new PendingWrites();
    pending.lastUse = this.nextTicket();
    this.#pending.delete(url);
    this.#pending.set(url, pending);
    return pending;
  }
}

export const writeOrder: WriteOrder = /* @__PURE__ */ new WriteOrder();
