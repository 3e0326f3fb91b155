import { posix } from 'node:path';
import { BuildError, messageOf } from '../BuildError';
import { formatSize } from '../formatSize';
import type { BasePartial, ManifestTransform, ManifestTransformResult } from '../types';
import { escapeNames } from './escapeNames';
import { CONTENT, type LeftOut, type Manifest, type SizedEntry } from './Manifest';

type Transformed = Omit<Manifest, 'leftOut'>;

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
    `manifestTransforms[${index}] must return {manifest, warnings?}, with a url in each entry. End the function with: return { manifest: entries };`,
  );
}

/** A transform may make its entries anew. One that has kept its URL, or the build's revision, is still that file. */
function withContentOf(before: readonly SizedEntry[], after: SizedEntry[]): SizedEntry[] {
  if (after.every((entry) => entry[CONTENT])) return after;
  const byURL = new Map(before.map((entry) => [entry.url, entry[CONTENT]]));
  const byRevision = new Map(before.map((entry) => [entry.revision, entry[CONTENT]]));
  return after.map((entry) => ({
    ...entry,
    [CONTENT]:
      entry[CONTENT] ??
      byURL.get(entry.url) ??
      (entry.revision ? byRevision.get(entry.revision) : undefined),
  }));
}

function additional({ additionalManifestEntries = [] }: BasePartial): Transformed {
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
  /** The subfolder that the worker is in. */
  workerFolder?: string | undefined;
  /** Our own steps, which run ahead of the user's. */
  transforms?: ManifestTransform[] | undefined;
  compilation?: unknown;
}

/** A worker reads a relative URL from its own place. URLs that the options have changed are the user's to get right. */
function seenFromWorker(entries: SizedEntry[], { files, workerFolder }: Origin): Transformed {
  const paths = new Set(files);
  if (!workerFolder || !entries.some(({ url }) => paths.has(url))) return { entries, warnings: [] };
  const moved = entries.map((entry) =>
    paths.has(entry.url) ? { ...entry, url: posix.relative(workerFolder, entry.url) } : entry,
  );
  const reachesUp = moved.some(({ url }) => url.startsWith('../'));
  return { entries: moved, warnings: reachesUp ? [scopeWarning(workerFolder)] : [] };
}

const scopeWarning = (folder: string): string =>
  `swDest is in the subfolder ${folder}/, and a worker controls only the pages under its own folder. Move it to the top of the site, or serve it with the header "Service-Worker-Allowed: /" and register it with a wider scope.`;

/** Applies the options in Workbox's order: size, prefix, revisions, transforms, additions. */
export async function transform(
  found: SizedEntry[],
  options: BasePartial,
  origin: Origin,
): Promise<Manifest> {
  const { files = [], compilation } = origin;
  const limit = sizeLimit(options);
  const warnings: string[] = [];
  let entries = found.filter(({ size }) => size <= limit).map((entry) => renamed(entry, options));
  for (const step of origin.transforms ?? []) entries = (await step(entries)).manifest;
  for (const [index, step] of (options.manifestTransforms ?? []).entries()) {
    let result: ManifestTransformResult;
    try {
      result = await step(entries, compilation);
    } catch (cause) {
      const message = `The function in manifestTransforms[${index}] threw an error: ${messageOf(cause)}`;
      throw new BuildError(message, { cause });
    }
    entries = withContentOf(entries, checked(result, index));
    warnings.push(...[result.warnings ?? []].flat());
  }
  const placed = seenFromWorker(entries, origin);
  const added = additional(options);
  return {
    entries: [...escapeNames(placed.entries, files), ...added.entries],
    leftOut: found.filter(({ size }) => size > limit).map((entry) => tooLarge(entry, limit)),
    warnings: [...warnings, ...placed.warnings, ...added.warnings],
  };
}
