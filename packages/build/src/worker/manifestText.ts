import type { ManifestEntry } from '../types';

const withSortedKeys = (entry: ManifestEntry): object =>
  Object.fromEntries(Object.entries(entry).sort(([a], [b]) => (a < b ? -1 : 1)));

/** JSON that is also one line of JavaScript. */
export const toJSONLine = (value: unknown): string =>
  JSON.stringify(value).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');

export const manifestText = (entries: readonly ManifestEntry[]): string =>
  toJSONLine(entries.map(withSortedKeys));
