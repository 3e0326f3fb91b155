import { BuildError } from '../BuildError';
import type { ManifestEntry } from '../types';

/** Any origin will do, since a URL that is not absolute takes the worker's scheme. */
const BASE = 'https://site.invalid/';

function problemOf({ url, revision, integrity }: ManifestEntry): string | false {
  if (!url || !URL.canParse(url, BASE) || !/^https?:$/.test(new URL(url, BASE).protocol))
    return 'is neither a path nor an http(s) URL';
  if (String(revision) === '[object Object]') return 'has an object for a revision';
  return (
    Boolean(integrity) && typeof integrity !== 'string' && 'has an integrity that is no string'
  );
}

/** A generated worker takes its entries on trust, so what it could not precache fails the build. */
export function checkEntries(entries: readonly ManifestEntry[]): void {
  for (const entry of entries) {
    const problem = problemOf(entry);
    if (problem) {
      throw new BuildError(
        `The manifest entry ${JSON.stringify(entry.url)} ${problem}. Check additionalManifestEntries, manifestTransforms and modifyURLPrefix.`,
      );
    }
  }
}
