import type { GetManifestResult, ManifestEntry } from '../types';

export type SizedEntry = ManifestEntry & { size: number };

export interface LeftOut {
  /** A folder's ends in `/`. */
  path: string;
  /** Completes "It is left out: …". */
  reason: string;
  /** The options asked for it, so the API warns. */
  wasWanted?: boolean;
}

export interface Manifest {
  entries: SizedEntry[];
  leftOut: LeftOut[];
  warnings: string[];
}

function withoutSize(entry: SizedEntry): ManifestEntry {
  const copy: ManifestEntry & { size?: number } = { ...entry };
  delete copy.size;
  return copy;
}

export function toResult({ entries, leftOut, warnings }: Manifest): GetManifestResult {
  const missed = leftOut.filter(({ wasWanted }) => wasWanted);
  return {
    count: entries.length,
    size: entries.reduce((sum, { size }) => sum + (size || 0), 0),
    manifestEntries: entries.map(withoutSize),
    warnings: [
      ...warnings,
      ...missed.map(({ path, reason }) => `${path} is not precached: ${reason}.`),
    ],
  };
}
