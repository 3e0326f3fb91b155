import type { GetManifestResult, ManifestEntry } from '../types';

/** A file that the build has read. */
export interface Content {
  /** Its place in the site, with slashes. */
  path: string;
  size: number;
  /** What the worker verifies a download against. */
  hash: string;
  read(): Buffer;
}

/** A symbol, so that it goes along when a transform copies an entry, and never into JSON. */
export const CONTENT = Symbol('content');

export type SizedEntry = ManifestEntry & { size: number; [CONTENT]?: Content | undefined };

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

export function toEntry(entry: SizedEntry): ManifestEntry {
  const copy: ManifestEntry & Partial<SizedEntry> = { ...entry };
  delete copy.size;
  delete copy[CONTENT];
  return copy;
}

export function toResult({ entries, leftOut, warnings }: Manifest): GetManifestResult {
  const missed = leftOut.filter(({ wasWanted }) => wasWanted);
  return {
    count: entries.length,
    size: entries.reduce((sum, { size }) => sum + (size || 0), 0),
    manifestEntries: entries.map(toEntry),
    warnings: [
      ...warnings,
      ...missed.map(({ path, reason }) => `${path} is not precached: ${reason}.`),
    ],
  };
}
