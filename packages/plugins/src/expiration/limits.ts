import { assert } from '@switchyard/core';

export interface CacheExpirationOptions {
  /** Past this many entries, the least recently used are deleted. */
  maxEntries?: number | undefined;
  /** An entry stored longer ago than this is not served, and is deleted. */
  maxAgeSeconds?: number | undefined;
  /** Has no effect: an entry is deleted under the key that it has, whatever its `Vary` or query. */
  matchOptions?: CacheQueryOptions | undefined;
}

/** `Infinity` where there is no limit. */
export interface Limits {
  entries: number;
  ageMs: number;
  /** How long past its age an entry is kept for when the network fails. */
  staleMs: number;
}

export function toLimits(
  { maxEntries, maxAgeSeconds }: CacheExpirationOptions = {},
  staleSeconds = 0,
): Limits {
  // As in Workbox, a worker with no limit runs, and only its development build says so.
  const limits = [maxEntries ?? 0, maxAgeSeconds ?? 0];
  const isExact = (): boolean => limits.some(Boolean) && !limits.some(isNaN) && !(limits[0]! % 1);
  assert(
    limits.every((limit) => (limit || 0) >= 0) && (!__DEV__ || isExact()),
    'max-entries-or-age-required',
    __DEV__ &&
      'Expiration: give "maxEntries" (a whole number above 0), "maxAgeSeconds" (a number above 0) or both.',
  );
  assert(
    staleSeconds === 0 || (staleSeconds > 0 && maxAgeSeconds),
    'invalid-option',
    __DEV__ &&
      'Expiration: "staleIfErrorSeconds" must be a number from 0 up, beside "maxAgeSeconds".',
    { option: 'staleIfErrorSeconds' },
  );
  return {
    entries: Math.ceil(maxEntries || Infinity),
    ageMs: (maxAgeSeconds || Infinity) * 1000,
    staleMs: staleSeconds * 1000,
  };
}

/** A time far ahead means that the clock was set back, and says nothing of an entry's age. */
export const isFresh = (stored: number, { ageMs }: Pick<Limits, 'ageMs'>): boolean =>
  Math.abs(Date.now() - stored) < ageMs;
