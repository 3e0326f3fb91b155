import { sleep } from '../sleep';

/** What the requests under way must know of each other's writes to one URL. */
export interface Slot {
  /** Ends with the last write in line. */
  line?: Promise<unknown>;
  /** What a read waits for. */
  hold?: Promise<unknown>;
  written: { ticket: number; cacheName: string; answers: (key: Request) => boolean }[];
}

const slots = /* @__PURE__ */ new Map<string, Slot>();
let requests = 0;

/** Counts a request in (1) or out (-1). With none under way, nothing can arrive out of order. */
export function countRequest(change: 1 | -1): void {
  if (!(requests += change)) slots.clear();
}

/** The part of a URL by which a read finds it. */
export const entryURL = ({ url }: Request, options?: CacheQueryOptions): string =>
  url.replace(options?.ignoreSearch ? /[?#].*/ : /#.*/, '');

export function slotFor(key: Request, options: CacheQueryOptions | undefined): Slot {
  const url = entryURL(key, options);
  const slot = slots.get(url) ?? { written: [] };
  slots.set(url, slot);
  return slot;
}

/** Makes reads wait for `write`, for `ms` at most. */
export function holdReads(slot: Slot, write: Promise<unknown>, ms: number): void {
  const earlier = slot.hold;
  slot.hold = Promise.race([write, sleep(ms)]).then(() => earlier);
}
