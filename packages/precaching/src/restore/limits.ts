/** The first check for lost files comes after the page load that woke the worker. */
export const FIRST_CHECK_MS = 2100;

/** The pauses between checks double up to this. */
export const LONGEST_PAUSE_MS = 60_000;

/** A check ends after this many, as the network is probably down. */
export const MOST_FAILURES = 3;
