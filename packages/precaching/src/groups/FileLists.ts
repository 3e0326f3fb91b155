// The lists of deferred files, which the build writes beside the worker. They are split up, so that a
// visitor downloads only the part that has the file at hand, however large the site is.
import { ignore, normalURL } from '@switchyard/core/internal';
import { Failure, toFailure } from '../install/failure';
import { resolveURL } from '../Manifest';

/** What the build tells a worker about the files that it does not install. Pass it on as it is. */
export interface GroupsManifest {
  /** Changes with the lists. */
  id: string;
  /** What the URL of each list starts with. */
  lists: string;
  /** Into how many lists the files that are stored on use are split. */
  parts: number;
  /** The folder that holds all deferred files. */
  root: string;
  /** The folders in `root` that have any, with `''` for itself. Absent if there are many. */
  folders?: string[];
  extensions: string[];
  /** Set if the URLs do not all start from `root`, so that only a file's name says which list has it. */
  isByName?: boolean;
  /** `size` is in bytes, as stored. */
  groups: { name: string; install: 'on-use' | 'on-request'; count: number; size: number }[];
}

export interface ListedFile {
  url: string;
  revision: string | null;
  hash?: string;
  strict?: boolean;
  size: number;
  /** The other deferred files that it needs. They are in the same list. */
  needs?: string[];
  /** The page that a client-side router shows by loading this script. */
  page?: string;
  /** It is a page that is stored only with its group. It is listed so that no shell answers in its place. */
  isOnRequest?: boolean;
  /** The groups that it belongs to. */
  groups?: string[];
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A script's or style's URL without its hash, which is the same in every release. Any other URL as it is. */
export const familyOf = (url: string): string =>
  url.replace(/[.-](?:[\da-f]{9,}|[\w-]{8})((?:\.[a-z]+)?\.(?:m?js|css))$/, '$1');

/**
 * The number of the list that has the file at `path` from the root, under any spelling and hash of its
 * URL. The build's side of this is in its release/lists.ts.
 */
function partOf(path: string, { parts, isByName }: GroupsManifest): number {
  const stem = path.replace(/\?.*/, '').replace(/((^|\/)index)?\.html$|\/$/, '');
  let hash = 0;
  for (const character of familyOf(decode(isByName ? stem.replace(/.*\//, '') : stem)))
    hash = (hash * 31 + character.codePointAt(0)!) % 1_000_003;
  return hash % parts;
}

export class FileLists {
  #manifest: GroupsManifest;
  #root: string;
  #parts = new Map<number, Promise<unknown>>();
  /** The files of the parts that have been read, by the normal form of their URLs. */
  #known = new Map<string, ListedFile>();

  constructor(manifest: GroupsManifest) {
    this.#manifest = manifest;
    this.#root = normalURL(resolveURL(manifest.root));
  }

  /** False only if no list can have this URL. */
  mayHave({ origin, pathname }: URL, mayBePage: boolean): boolean {
    const { folders, extensions } = this.#manifest;
    const url = normalURL(origin + pathname);
    if (!`${url}/`.startsWith(this.#root)) return false;
    const [first = '', ...rest] = url.slice(this.#root.length).split('/');
    const isInFolder =
      !folders || folders.includes(decode(first)) || (!rest.join('') && folders.includes(''));
    const extension = /\.([^./]+)$/.exec(pathname)?.[1] ?? 'html';
    // A page's name may have a dot in it, as /config/vite.config has.
    return (
      isInFolder && (extensions.includes(extension) || (mayBePage && extensions.includes('html')))
    );
  }

  /** A file of the lists that have been read so far. */
  known(url: string): ListedFile | undefined {
    return this.#known.get(normalURL(url));
  }

  /** The file at `url`, if it is one that is stored on use. Rejects with a `Failure` if there is no telling. */
  async find(url: string): Promise<ListedFile | undefined> {
    const { parts } = this.#manifest;
    if (this.known(url) || parts === 0) return this.known(url);
    const part = partOf(normalURL(url).slice(this.#root.length), this.#manifest);
    const reading =
      this.#parts.get(part) ??
      this.#read(String(part)).then((files) => {
        for (const file of files) this.#known.set(normalURL(file.url), file);
      });
    this.#parts.set(part, reading);
    reading.catch(() => this.#parts.delete(part));
    await reading;
    return this.known(url);
  }

  /** As `find`, but for a hashed name that is gone it gives the one file that has taken its place. */
  async findSuccessor(url: string): Promise<ListedFile | undefined> {
    const same = await this.find(url);
    if (same) return same;
    const family = [...this.#known.values()].filter((file) => familyOf(file.url) === familyOf(url));
    return family.length === 1 ? family[0] : undefined;
  }

  /** The files of a group, and the deferred files that they need. */
  group(name: string): Promise<ListedFile[]> {
    return this.#read(`group-${this.#manifest.groups.findIndex((group) => group.name === name)}`);
  }

  async #read(name: string): Promise<ListedFile[]> {
    const { id, lists } = this.#manifest;
    const url = resolveURL(`${lists}${name}.json`);
    // Its name changes with its content, so the HTTP cache will do unless it has kept a wrong answer.
    for (const cache of ['force-cache', 'reload'] as const) {
      const response = await fetch(url, { cache }).catch((error: unknown) => {
        throw toFailure(url, 'network', error);
      });
      const { status } = response;
      const list = (await response.json().catch(ignore)) as { id?: string; files: ListedFile[] };
      if (list?.id === id) {
        return list.files.map((file) => ({
          ...file,
          url: resolveURL(file.url),
          ...(file.needs && { needs: file.needs.map(resolveURL) }),
          ...(file.page && { page: resolveURL(file.page) }),
        }));
      }
      if (cache === 'reload' && status >= 500) throw new Failure({ url, reason: 'status', status });
    }
    throw new Failure({ url, reason: 'superseded' });
  }
}
