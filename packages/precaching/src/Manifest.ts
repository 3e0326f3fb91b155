import { assert } from '@switchyard/core';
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
  /** The size and hash of the content, as Switchyard's build writes them. The download is verified against it. */
  hash?: string | undefined;
  /** With a `hash`: the file is refused if it differs at all, even where a CDN may have rewritten it. */
  strict?: boolean | undefined;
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
  optional?: boolean | undefined;
  hash?: string | undefined;
  strict?: boolean | undefined;
  /** For a file that the worker's script does not list: the id of the list that does. */
  listedIn?: string | undefined;
  /** For such a file: the URLs of the others that it loads. */
  needs?: string[] | undefined;
}

export const keyOf = ({ url, revision }: ReleaseFile): string => toCacheKey(url, revision);

export const resolveURL = (url: string): string =>
  withoutFragment(new URL(url, location.href).href);

/** The request that downloads a file. Next.js gives a page's payload only to one with this header. */
export const fileRequest = (url: string, cache: RequestCache = 'default'): Request =>
  new Request(url, { cache, headers: url.includes('?_rsc=') ? { rsc: '1' } : {} });

/** A path that resolves by being joined to the origin or the worker's folder. */
export const PLAIN_PATH = /^\/?\w[\w.-]*(\/\w[\w.-]*)*$/;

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
    hash: file.hash ?? known.hash,
    optional: file.optional && known.optional,
  };
}

/** A release's files. */
export class Manifest {
  /** By URL. */
  files: Map<string, ReleaseFile> = new Map();
  /** How downloads are verified, if the build has given their hashes. */
  verify: true | 'strict' | undefined;
  /** The URLs that may have another normal form, by that form. */
  #spellings = new Map<string, string>();

  /** Adds all of `entries`, which have been checked. If one conflicts with another, it throws and adds none. */
  add(entries: readonly PrecacheEntry[]): void {
    const { origin } = location;
    const folder = resolveURL('.');
    const isFolderEscaped = folder.includes('%');
    const added = new Map<string, ReleaseFile>();
    const unusual: string[] = [];
    // Each start of the worker runs this before V8 has compiled it, so a plain path takes no call.
    for (const { url: given, revision, integrity, optional, hash, strict } of entries) {
      const isPlain = PLAIN_PATH.test(given);
      const url = isPlain ? (given[0] === '/' ? origin : folder) + given : resolveURL(given);
      const file = {
        url,
        revision: revision ? String(revision) : undefined,
        integrity: integrity || undefined,
        optional,
        hash,
        strict,
      };
      if (hash) this.verify = strict ? 'strict' : true;
      if (!isPlain || isFolderEscaped) unusual.push(url);
      const known = added.get(url) ?? this.files.get(url);
      added.set(url, known ? merge(known, file) : file);
    }
    if (this.files.size === 0) this.files = added;
    else added.forEach((file, url) => this.files.set(url, file));
    for (const url of unusual) this.#spellings.set(normalURL(url), url);
  }

  /** The file at an absolute URL, however that is spelled. */
  find(url: string): ReleaseFile | undefined {
    const normal = normalURL(url);
    return (
      this.files.get(url) ??
      this.files.get(normal) ??
      this.files.get(this.#spellings.get(normal) ?? url)
    );
  }
}
