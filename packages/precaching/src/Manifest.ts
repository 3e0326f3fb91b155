import { assert, logger } from '@switchyard/core';
import { normalURL, withoutFragment } from '@switchyard/core/internal';
import { toCacheKey } from './cacheKey';

export interface PrecacheEntry {
  url: string;
  /** Changes with the content. `null` says that the URL does, as a hashed file name does. */
  revision?: string | null | undefined;
  /** A Subresource Integrity value that the content must meet. */
  integrity?: string | undefined;
  /** The release installs even if this file cannot be had. */
  optional?: boolean | undefined;
}

declare global {
  // Not on ServiceWorkerGlobalScope, where it would clash with Workbox's declaration.
  interface WorkerGlobalScope {
    /** Replaced with the manifest by `injectManifest`. */
    __WB_MANIFEST: (PrecacheEntry | string)[];
  }
}

/** An entry that has been checked, with an absolute URL. */
export interface ReleaseFile {
  url: string;
  revision: string | undefined;
  integrity: string | undefined;
  optional: boolean;
}

export const keyOf = ({ url, revision }: ReleaseFile): string => toCacheKey(url, revision);

export const resolveURL = (url: string): string =>
  withoutFragment(new URL(url, location.href).href);

/** A path that resolves by being joined to the origin or the worker's folder. */
const PLAIN_PATH = /^\/?\w[\w.-]*(\/\w[\w.-]*)*$/;

/** Every start of the worker resolves the whole manifest, and parsing each URL would be most of that. */
function toHTTPURL(url: unknown, root: string, folder: string): string | undefined {
  if (typeof url === 'string' && PLAIN_PATH.test(url))
    return (url[0] === '/' ? root : folder) + url;
  if (!url || !(typeof url === 'string' || url instanceof URL)) return;
  try {
    return /^https?:.*/.exec(resolveURL(String(url)))?.[0];
  } catch {
    return undefined;
  }
}

function toFile(entry: PrecacheEntry | string, root: string, folder: string): ReleaseFile {
  const given: Partial<PrecacheEntry> = typeof entry === 'string' ? { url: entry } : (entry ?? {});
  const { revision, integrity, optional } = given;
  const url = toHTTPURL(given.url, root, folder);
  assert(
    url &&
      (!revision || String(revision) !== '[object Object]') &&
      (!integrity || typeof integrity === 'string'),
    'add-to-cache-list-unexpected-type',
    __DEV__ &&
      `A precache entry is an http(s) URL or {url, revision, integrity?, optional?}, not ${JSON.stringify(entry)}.`,
    { entry },
  );
  return {
    url,
    revision: revision ? String(revision) : undefined,
    integrity: integrity || undefined,
    optional: !!optional,
  };
}

function merge(known: ReleaseFile, file: ReleaseFile): ReleaseFile {
  const { url } = file;
  assert(
    known.revision === file.revision,
    'add-to-cache-list-conflicting-entries',
    __DEV__ && `${url} is listed with two revisions. Remove one.`,
    { firstEntry: keyOf(known), secondEntry: keyOf(file) },
  );
  assert(
    !known.integrity || !file.integrity || known.integrity === file.integrity,
    'add-to-cache-list-conflicting-integrities',
    __DEV__ && `${url} is listed with two integrity values. Remove one.`,
    { url },
  );
  return {
    ...file,
    integrity: file.integrity ?? known.integrity,
    optional: file.optional && known.optional,
  };
}

/** A release's files. */
export class Manifest {
  /** By URL. */
  readonly files: Map<string, ReleaseFile> = new Map();
  /** By the normal form of their URL, where that is another. */
  #respelled = new Map<string, ReleaseFile>();

  /** Adds all of `entries`, or throws and adds none. */
  add(entries: readonly (PrecacheEntry | string)[]): void {
    assert(
      typeof entries === 'object' && entries?.[Symbol.iterator],
      'invalid-manifest',
      // injectManifest fails on a bundle that spells out the whole placeholder a second time.
      __DEV__ && 'precache: pass an array. If this is __WB_MANIFEST, the build did not inject it.',
    );
    const { origin } = location;
    const folder = resolveURL('.');
    const added = new Map<string, ReleaseFile>();
    for (const entry of entries) {
      const file = toFile(entry, origin, folder);
      const known = added.get(file.url) ?? this.files.get(file.url);
      added.set(file.url, known ? merge(known, file) : file);
    }
    added.forEach((file, url) => {
      this.files.set(url, file);
      const normal = normalURL(url);
      if (normal !== url) this.#respelled.set(normal, file);
    });

    if (__DEV__) {
      const unsure = [...entries].filter(
        (entry) => (entry as PrecacheEntry).revision === undefined,
      );
      if (unsure.length > 0) {
        logger.warn(
          'These entries have no revision, so they are never fetched again. If their URLs change with their content, give them "revision: null".',
          unsure,
        );
      }
    }
  }

  /** The file at an absolute URL, however that is spelled. */
  find(url: string): ReleaseFile | undefined {
    const normal = normalURL(url);
    return this.files.get(url) ?? this.files.get(normal) ?? this.#respelled.get(normal);
  }
}
