import { BuildError } from '../BuildError';
import { formatSize } from '../formatSize';
import type { BasePartial, ManifestTransformResult } from '../types';
import { escapeNames } from './escapeNames';
import type { LeftOut, Manifest, SizedEntry } from './Manifest';

/** As in Workbox, 0 is no limit. */
export const sizeLimit = ({ maximumFileSizeToCacheInBytes = 2 ** 21 }: BasePartial): number =>
  maximumFileSizeToCacheInBytes || Infinity;

// vite-plugin-pwa looks for the option's name in the warnings, to fail the build.
const tooLarge = ({ url, size }: SizedEntry, limit: number): LeftOut => ({
  path: url,
  reason: `it is ${formatSize(size)}, and maximumFileSizeToCacheInBytes is ${formatSize(limit)}`,
  wasWanted: true,
});

function renamed(entry: SizedEntry, options: BasePartial): SizedEntry {
  const { modifyURLPrefix = {}, dontCacheBustURLsMatching } = options;
  const [from, to] = Object.entries(modifyURLPrefix).find(([prefix]) =>
    entry.url.startsWith(prefix),
  ) ?? ['', ''];
  const url = to + entry.url.slice(from.length);
  // Unlike `test`, `search` keeps no state in a global RegExp.
  const isHashed = dontCacheBustURLsMatching && url.search(dontCacheBustURLsMatching) >= 0;
  return { ...entry, url, revision: isHashed ? null : entry.revision };
}

function checked(result: ManifestTransformResult | undefined, index: number): SizedEntry[] {
  const manifest = result?.manifest;
  if (Array.isArray(manifest) && manifest.every((entry) => typeof entry?.url === 'string')) {
    return manifest;
  }
  throw new BuildError(
    `manifestTransforms[${index}] must return {manifest, warnings?}, with a url in each entry.`,
  );
}

function additional({ additionalManifestEntries = [] }: BasePartial): Omit<Manifest, 'leftOut'> {
  const unsure = additionalManifestEntries
    .filter((entry) => typeof entry === 'string' || entry.revision === undefined)
    .map((entry) => (typeof entry === 'string' ? entry : entry.url));
  const warning = `These additionalManifestEntries have no revision, so they are never fetched again: ${unsure.join(', ')}. Give each a revision, or "revision: null" if its URL changes with its content.`;
  return {
    entries: additionalManifestEntries.map((entry) =>
      typeof entry === 'string' ? { url: entry, revision: null, size: 0 } : { ...entry, size: 0 },
    ),
    warnings: unsure.length > 0 ? [warning] : [],
  };
}

interface Origin {
  /** The paths on disk that the entries' URLs were made from. */
  files?: readonly string[];
  compilation?: unknown;
}

/** Applies the options in Workbox's order: size, prefix, revisions, transforms, additions. */
export async function transform(
  found: SizedEntry[],
  options: BasePartial,
  { files = [], compilation }: Origin,
): Promise<Manifest> {
  const limit = sizeLimit(options);
  const warnings: string[] = [];
  let entries = found.filter(({ size }) => size <= limit).map((entry) => renamed(entry, options));
  for (const [index, step] of (options.manifestTransforms ?? []).entries()) {
    const result = await step(entries, compilation);
    entries = checked(result, index);
    warnings.push(...(result.warnings ?? []));
  }
  const added = additional(options);
  return {
    entries: [...escapeNames(entries, files), ...added.entries],
    leftOut: found.filter(({ size }) => size > limit).map((entry) => tooLarge(entry, limit)),
    warnings: [...warnings, ...added.warnings],
  };
}
