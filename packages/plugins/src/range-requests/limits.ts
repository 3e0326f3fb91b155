/** Whole downloads at once. Over HTTP/1.1 a browser has six connections to a host, and the site needs most. */
export const MAX_DOWNLOADS = 2;

/** A player drops its request to seek, and is back within this time. */
export const SILENCE_MS = 5100;
