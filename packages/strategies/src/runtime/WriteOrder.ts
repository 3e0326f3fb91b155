import { PendingWrites } from './PendingWrites';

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
