import type { ManifestEntry } from '../types';

/**
 * A URL with two revisions would keep the worker from starting, and visitors on the old release.
 * It gets both in one, so that it is fetched again when either changes.
 */
export function mergeRepeats(all: readonly ManifestEntry[]): {
  entries: ManifestEntry[];
  warnings: string[];
} {
  const byURL = new Map<string, ManifestEntry>();
  const warnings = new Set<string>();
  for (const entry of all) {
    const known = byURL.get(entry.url) ?? entry;
    const revisions = [...new Set([known.revision || null, entry.revision || null])];
    if (revisions.length > 1) {
      warnings.add(`${entry.url} is in the manifest twice, with different revisions. Remove one.`);
    }
    const revision = revisions.filter(Boolean).join('+') || null;
    byURL.set(entry.url, { ...known, ...entry, revision });
  }
  return { entries: [...byURL.values()], warnings: [...warnings] };
}
