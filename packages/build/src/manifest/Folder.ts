import { readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import process from 'node:process';
import picomatch from 'picomatch';
import { globSync } from 'tinyglobby';
import { codeOf } from '../BuildError';
import { withSlashes } from '../files/toPath';
import type { GlobPartial } from '../types';
import type { LeftOut } from './Manifest';

type Listed = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>;

const HIDDEN = 'it is hidden';
const IGNORED = 'globIgnores matches it';

const isHidden = (path: string): boolean => /(^|\/)\.[^./]/.test(path);
const namesHidden = (glob: string): boolean => /(^|[/{,(|])\.[^./]/.test(glob);

/** As in Workbox, brackets are a group only after one of `?*+@!`: `(shop)` is a folder's name. */
const normalize = (glob: string): string =>
  glob.replace(/^(\.\/)+/, '').replace(/(?<![?*+@!\\])\(([^()|]*)\)/g, '\\($1\\)');

/**
 * The order in which workbox-build finds files, on which the revision of a templated URL depends:
 * a folder's files and then its folders, each from last to first.
 */
function compare(a: string[], b: string[]): number {
  const at = a.findIndex((name, index) => name !== b[index]);
  const foldersLast = Number(at < a.length - 1) - Number(at < b.length - 1);
  return foldersLast || (a[at]! < b[at]! ? 1 : -1);
}

/**
 * Finds files by glob, and remembers what it passed over. It lists folders for tinyglobby, which by
 * itself keeps quiet about what it cannot read and skips a link to a folder that it has seen.
 */
export class Folder {
  readonly #root: string;
  readonly #follows: boolean;
  readonly #ignoresCase = ['darwin', 'win32'].includes(process.platform);
  readonly #entersHidden: boolean;
  readonly #ignoresFile: (path: string) => boolean;
  readonly #ignoresFolder: (path: string) => boolean;
  readonly #listings = new Map<string, Listed[]>();
  readonly #files = new Set<string>();
  readonly #closed: LeftOut[] = [];

  /** `globs` are all that `find` will be given. */
  constructor(root: string, globs: string[], options: GlobPartial) {
    const { globFollow = true, globIgnores = ['**/node_modules/**/*'] } = options;
    // An accent is one character or two, depending on the program that named the file.
    const ignores = globIgnores
      .filter(Boolean)
      .map((glob) => this.#fromRoot(root, glob))
      .flatMap((glob) => [...new Set([glob, glob.normalize('NFC'), glob.normalize('NFD')])]);
    const wholeFolders = ignores.flatMap((glob) => /^(.+)\/\*\*(?:\/\*)?$/.exec(glob)?.[1] ?? []);
    const matching = { dot: true, nonegate: true, posix: true, nocase: this.#ignoresCase };
    this.#root = root;
    this.#follows = globFollow;
    this.#entersHidden = globs.some(namesHidden);
    this.#ignoresFile = picomatch(ignores, matching);
    this.#ignoresFolder = picomatch(wholeFolders, matching);
  }

  /** The files that match, relative to the root. */
  find(glob: string): string[] {
    const list: unknown = (path: string) => this.#list(resolve(path));
    const found = globSync(normalize(glob), {
      cwd: this.#root,
      caseSensitiveMatch: !this.#ignoresCase,
      expandDirectories: false,
      fs: { readdirSync: list as typeof readdirSync },
    });
    // Left alone, `!(…)` would match hidden files.
    const takesHidden = namesHidden(glob);
    return found
      .filter((path) => !this.#ignoresFile(path) && (takesHidden || !isHidden(path)))
      .map((path) => path.split('/'))
      .sort(compare)
      .map((names) => names.join('/'));
  }

  /** All that the searches have come across, but for the files that `isFound`. */
  passedOver(isFound: (path: string) => boolean): LeftOut[] {
    const reasonFor = (path: string): string => {
      if (this.#ignoresFile(path)) return IGNORED;
      return isHidden(path) ? HIDDEN : 'none of globPatterns matches it';
    };
    const files = [...this.#files].filter((path) => !isFound(path));
    return [...this.#closed, ...files.map((path) => ({ path, reason: reasonFor(path) }))];
  }

  #fromRoot(root: string, glob: string): string {
    const prefix = `${withSlashes(root)}/`;
    return normalize(glob.startsWith(prefix) ? glob.slice(prefix.length) : glob);
  }

  #list(folder: string): Listed[] {
    const known = this.#listings.get(folder);
    if (known) return known;
    const shown = withSlashes(relative(this.#root, folder));
    const prefix = shown && `${shown}/`;
    let listing: Listed[] = [];
    try {
      listing = readdirSync(folder, { withFileTypes: true }).flatMap(
        (entry) => this.#admit(entry, folder, prefix + entry.name) ?? [],
      );
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') {
        this.#closed.push(unreadable(prefix || './', error));
      }
    }
    this.#listings.set(folder, listing);
    return listing;
  }

  /** The entry as the search should see it, with a link as what it leads to. */
  #admit(entry: Dirent, folder: string, path: string): Listed | undefined {
    const { name } = entry;
    const link = entry.isSymbolicLink() ? join(folder, name) : undefined;
    const isFolder = link ? leadsToFolder(link) : entry.isDirectory();
    if (isFolder) {
      const refusal = this.#refusalOf(name, path, link);
      if (refusal) {
        this.#closed.push({ ...refusal, path: `${path}/` });
        return undefined;
      }
    } else {
      this.#files.add(path);
    }
    return {
      name,
      isFile: () => !isFolder,
      isDirectory: () => isFolder,
      isSymbolicLink: () => false,
    };
  }

  #refusalOf(name: string, path: string, link?: string): Omit<LeftOut, 'path'> | undefined {
    if (name.startsWith('.') && !this.#entersHidden) return { reason: HIDDEN };
    if (this.#ignoresFolder(path)) return { reason: IGNORED };
    if (!link) return undefined;
    if (!this.#follows) return { reason: 'it is a link, and globFollow is off' };
    if (!this.#loops(link)) return undefined;
    return { reason: 'it is a link to a folder that holds it', wasWanted: true };
  }

  /** Whether the link leads to, or above, a folder that the search went through to reach it. */
  #loops(link: string): boolean {
    const target = join(realpathSync(link), sep);
    for (let folder = dirname(link); ; folder = dirname(folder)) {
      if (join(realpathSync(folder), sep).startsWith(target)) return true;
      if (folder === this.#root || folder === dirname(folder)) return false;
    }
  }
}

function leadsToFolder(link: string): boolean {
  try {
    return statSync(link).isDirectory();
  } catch {
    // A broken link counts as a file, and is reported if a glob asks for it.
    return false;
  }
}

export const unreadable = (path: string, error: unknown): LeftOut => ({
  path,
  reason: `it cannot be read (${codeOf(error)})`,
  wasWanted: true,
});
