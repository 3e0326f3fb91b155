/** A write that fails, or is overtaken by a newer answer, is never noted. */
const FORGET_MS = 60_000;

/** When each write began that may have reached its cache but has not been noted yet, by URL. */
export const writes: Map<string, number> = /* @__PURE__ */ new Map();

export const isBeingWritten = (url: string): boolean =>
  Date.now() - (writes.get(url) ?? 0) < FORGET_MS;
