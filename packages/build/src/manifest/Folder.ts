import { readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { Glob, Ignore, type Path } from 'glob';
import { braceExpand, Minimatch } from 'minimatch';
import { BuildError, codeOf } from '../BuildError';
import { withSlashes } from '../files/toPath';
import { formatCount, limits } from '../limits';
import type { GlobPartial } from '../types';
import type { LeftOut } from './Manifest';

const isHidden = (path: string): boolean => /(^|\/)\.[^./]/.test(path);

/**
 * Whether a pattern that came of `glob` would search the disk from its root, which nobody means:
 * `/*.js` is written for the root of the site, and `{,lib}/*.js` for the folder and its `lib`.
 */
function searchesDisk(pattern: string, glob: string): boolean {
  if (!pattern.startsWith('/')) return false;
  const first = new Minimatch(pattern.split('/').find(Boolean) ?? '', { nonegate: true });
  return !/(^|[{,])\/[^/]/.test(glob) || first.hasMagic();
}

/**
 * Finds files with the glob library that workbox-build uses, and so in its order, on which the
 * revision of a templated URL depends. It lists the folders for that library, which by itself keeps
 * quiet about what it passes over or cannot read, and follows links in circles.
 */
export class Folder {
  readonly #root: string;
  readonly #follows: boolean;
  readonly #ignore: Ignore;
  readonly #rootPath: Path;
  readonly #listed = new Set<string>();
  readonly #files = new Set<string>();
  readonly #subfolders = new Map<string, { isLink: boolean }>();
  readonly #closed = new Map<string, LeftOut>();

  constructor(root: string, options: GlobPartial) {
    const { globFollow = true, globIgnores = ['**/node_modules/**/*'] } = options;
    this.#root = root;
    this.#follows = globFollow;
    this.#rootPath = new Glob([], { cwd: root }).scurry.cwd;
    const ignores = globIgnores
      .filter((glob) => !/^\.?$/.test(glob))
      // An accent is one character or two, depending on the program that named the file.
      .flatMap((glob) => [glob, glob.normalize('NFC'), glob.normalize('NFD')])
      // The same files, but the library skips a folder only for a glob that ends in `**`.
      .flatMap((glob) => [glob, glob.replace(/(?<=\/node_modules\/\*\*)\/\*$/, '')]);
    this.#ignore = new Ignore([...new Set(ignores)], { nocase: this.#rootPath.nocase });
  }

  /** The files that match, relative to the root. */
  find(glob: string): string[] {
    const patterns = braceExpand(glob).filter((pattern) => !searchesDisk(pattern, glob));
    const found = new Glob(patterns, {
      cwd: this.#root,
      fs: { readdirSync: (path: string) => this.#list(resolve(path)) },
      nobrace: true,
      follow: this.#follows,
      ignore: this.#ignore,
      withFileTypes: true,
    }).walkSync();
    if (this.#isOverLimit) {
      throw new BuildError(
        `The glob ${glob} leads to more than ${formatCount(limits.listedNames)} files and folders in ${this.#root}, which is the limit. Name the folder of the built site, or leave large folders out with globIgnores, as in 'uploads/**'.`,
      );
    }
    return found.filter((path) => !isFolder(path)).map((path) => this.#shown(path.fullpath()));
  }

  /** All that the searches have come across, but for the files that `isFound`. */
  passedOver(isFound: (path: string) => boolean): LeftOut[] {
    const files = [...this.#files]
      .filter((path) => !isFound(path))
      .map((path) => ({ path, reason: this.#reasonFor(path) }));
    const folders = [...this.#subfolders]
      .filter(([path]) => !this.#listed.has(path))
      .map(([path, { isLink }]) => ({ path: `${path}/`, reason: this.#reasonFor(path, isLink) }));
    return [...this.#closed.values(), ...folders, ...files];
  }

  get #isOverLimit(): boolean {
    return this.#files.size + this.#subfolders.size > limits.listedNames;
  }

  #shown(path: string): string {
    return withSlashes(relative(this.#root, path));
  }

  #reasonFor(path: string, isLink = false): string {
    if (this.#ignore.ignored(this.#rootPath.resolve(path))) return 'globIgnores matches it';
    if (isHidden(path)) return 'it is hidden';
    if (isLink && !this.#follows) return 'it is a link, and globFollow is off';
    return 'none of globPatterns matches it';
  }

  #list(folder: string): Dirent[] {
    // The library swallows an error from here, so `find` throws once the search has run dry.
    if (this.#isOverLimit) return [];
    const shown = this.#shown(folder);
    const prefix = shown && `${shown}/`;
    this.#listed.add(shown);
    try {
      const entries = readdirSync(folder, { withFileTypes: true });
      return entries.filter((entry) => this.#admit(entry, folder, prefix + entry.name));
    } catch (error) {
      const isAbsent = ['ENOENT', 'ENOTDIR', 'ELOOP'].includes(codeOf(error) ?? '');
      if (!isAbsent) this.#closed.set(shown, unreadable(prefix || './', error));
      throw error;
    }
  }

  /** Notes the entry, and gives whether the search may see it. */
  #admit(entry: Dirent, folder: string, path: string): boolean {
    const link = entry.isSymbolicLink() ? join(folder, entry.name) : undefined;
    if (!(link ? leadsToFolder(link) : entry.isDirectory())) {
      this.#files.add(path);
    } else if (link && this.#loops(link)) {
      const reason = 'it is a link to a folder that holds it';
      const isIgnored = this.#ignore.childrenIgnored(this.#rootPath.resolve(path));
      const wasWanted = this.#follows && !isIgnored && !isHidden(path);
      this.#closed.set(path, { path: `${path}/`, reason, wasWanted });
      return false;
    } else {
      this.#subfolders.set(path, { isLink: Boolean(link) });
    }
    return true;
  }

  /** Whether the link leads to, or above, a folder that the search went through to reach it. */
  #loops(link: string): boolean {
    const target = join(realpathSync.native(link), sep);
    for (let folder = dirname(link); ; folder = dirname(folder)) {
      if (join(realpathSync.native(folder), sep).startsWith(target)) return true;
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

const isFolder = (path: Path): boolean =>
  path.isDirectory() || (!path.isFile() && leadsToFolder(path.fullpath()));

export const unreadable = (path: string, error: unknown): LeftOut => ({
  path,
  reason: `it cannot be read (${codeOf(error)})`,
  wasWanted: true,
});
