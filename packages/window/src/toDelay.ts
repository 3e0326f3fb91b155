/** A longer delay overflows, and the timer fires at once. */
const LONGEST_MS = 2 ** 31 - 1;

/** The timer delay for an option in seconds, if it is set. */
export function toDelay(option: string, seconds: number | undefined): number | undefined {
  if (seconds === undefined) return;
  if (!(seconds > 0)) throw new TypeError(`${option} must be a number above 0.`);
  return Math.min(seconds * 1000, LONGEST_MS);
}
