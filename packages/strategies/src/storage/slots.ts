import { sleep } from '@switchyard/core/internal';
import { nextTicket } from '../Trip';

/** What the requests under way must know of each other's writes to one URL. */
export interface Slot {
  /** Ends with the last write in line. */
  line?: Promise<unknown>;
  /** What a read waits for. */
  hold?: Promise<unknown>;
  written: Written[];
  /** A ticket taken at its last use. Only requests that began before that need the slot. */
  used?: number;
}

export interface Written {
  ticket: number;
  cacheName: string;
  key: Request;
  /** The request headers by which a read tells this entry from others. */
  varying: string[];
}

/** From the least recently used. */
const slots = /* @__PURE__ */ new Map<string, Slot>();

/** The first tickets of the requests under way, from the oldest. */
const open = /* @__PURE__ */ new Set<number>();

export const oldestOpen = (): number => open.values().next().value ?? Infinity;

/** Counts a request as under way, until the function that it gives is called. */
export function enter(ticket: number): () => void {
  open.add(ticket);
  return () => {
    open.delete(ticket);
    for (const [url, { used = 0 }] of slots) {
      if (used > oldestOpen()) break;
      slots.delete(url);
    }
  };
}

/** The part of a URL by which a read finds it. */
export const entryURL = ({ url }: Request, options?: CacheQueryOptions): string =>
  url.replace(options?.ignoreSearch ? /[?#].*/ : /#.*/, '');

export function slotFor(key: Request, options: CacheQueryOptions | undefined): Slot {
  const url = entryURL(key, options);
  const slot = slots.get(url) ?? { written: [] };
  slot.used = nextTicket();
  slots.delete(url);
  slots.set(url, slot);
  return slot;
}

/** Makes reads wait for `write`, for `ms` at most. */
export function holdReads(slot: Slot, write: Promise<unknown>, ms: number): void {
  const earlier = slot.hold;
  slot.hold = Promise.race([write, sleep(ms)]).then(() => earlier);
}
