/** The first check comes after the page load that woke the worker. */
export const FIRST_CHECK_MS = 2100;

/** The pauses between checks double up to this. */
export const LONGEST_PAUSE_MS = 60_000;

/** A check ends after this many, as the network is probably down. */
export const MOST_FAILURES = 3;

/** Listing a precache takes long if it has more files than this, so a sample is looked for first. */
export const MOST_LISTED = 200;
export const SAMPLE_SIZE = 20;

/**
 * A visit's check ends after this many files of one kind that still differ. Behind a CDN that rewrites
 * every page, it would otherwise fetch the whole site.
 */
export const MOST_RECHECKS = { suspect: 5, rewritten: 2 };
