import { existsSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { BuildError, messageOf } from '../BuildError';
import { toPath, withSlashes } from '../files/toPath';
import type {
  BasePartial,
  GlobPartial,
  ManifestTransform,
  OptionalGlobDirectoryPartial,
} from '../types';
import { Folder, unreadable } from './Folder';
import { Hasher, revisionOf } from './Hasher';
import { CONTENT, type LeftOut, type Manifest, type SizedEntry } from './Manifest';
import { sizeLimit, transform } from './transform';

export type FolderOptions = BasePartial & GlobPartial & OptionalGlobDirectoryPartial;

export interface Exceptions {
  /** Whether the file at this absolute path is the worker or belongs to it. */
  isWorker?: (path: string) => boolean;
  /** A reason to leave out a file that the globs match. */
  objectionTo?: (file: string) => string | undefined;
  /** The worker's absolute path. If it is in a subfolder, the files' URLs start from there. */
  swDest?: string | undefined;
  /** Steps to run ahead of `manifestTransforms`. */
  transforms?: ManifestTransform[];
}

/** One reading of a folder. */
class Scan {
  readonly entries = new Map<string, SizedEntry>();
  readonly warnings: string[] = [];
  readonly #refused: LeftOut[] = [];
  readonly #found = new Set<string>();
  readonly #hasher = new Hasher();
  readonly #root: string;
  readonly #folder: Folder;
  readonly #exceptions: Exceptions;

  constructor(root: string, folder: Folder, exceptions: Exceptions) {
    this.#root = root;
    this.#folder = folder;
    this.#exceptions = exceptions;
  }

  addFiles(glob: string, limit: number): void {
    for (const file of this.#find(glob)) {
      if (this.#found.has(file)) continue;
      this.#found.add(file);
      const reason = this.#exceptions.objectionTo?.(file);
      try {
        if (reason) this.#refused.push({ path: file, reason });
        else this.entries.set(file, this.#read(file, limit));
      } catch (error) {
        this.#refused.push(unreadable(file, error));
      }
    }
  }

  addTemplated(url: string, sources: string | string[]): void {
    const option = `templatedURLs[${JSON.stringify(url)}]`;
    if (this.entries.has(url)) {
      throw new BuildError(
        `${option} is also a file that globPatterns matches. Remove it from templatedURLs, or add the file to globIgnores.`,
      );
    }
    if (typeof sources === 'string') {
      this.entries.set(url, { url, revision: revisionOf(sources), size: sources.length });
      return;
    }
    let parts: SizedEntry[];
    try {
      parts = sources.flatMap((glob) => this.#find(glob)).map((file) => this.#read(file, Infinity));
    } catch (cause) {
      if (cause instanceof BuildError) throw cause;
      throw new BuildError(
        `${option} needs a file that cannot be read: ${messageOf(cause)}. Make the file readable, or narrow the globs.`,
      );
    }
    if (parts.length === 0) {
      throw new BuildError(
        `${option} matches no file in ${this.#root}: ${sources.join(', ')}. List the globs of the files that the page is made from, or give a version string.`,
      );
    }
    this.entries.set(url, {
      url,
      revision: revisionOf(parts.map(({ revision }) => revision).join('')),
      size: parts.reduce((sum, { size }) => sum + size, 0),
    });
  }

  leftOut(): LeftOut[] {
    const isKnown = (file: string): boolean => this.#found.has(file) || this.#isWorker(file);
    return [...this.#refused, ...this.#folder.passedOver(isKnown)];
  }

  #isWorker(file: string): boolean {
    return this.#exceptions.isWorker?.(join(this.#root, file)) ?? false;
  }

  #find(glob: string): string[] {
    const files = this.#folder.find(glob).filter((file) => !this.#isWorker(file));
    if (files.length === 0) this.warnings.push(noMatch(glob, this.#root));
    return files;
  }

  /** A file over the limit is about to be left out, so it is not read. */
  #read(file: string, limit: number): SizedEntry {
    const path = join(this.#root, file);
    const stats = statSync(path);
    // Opening a pipe would wait for ever.
    if (!stats.isFile()) throw Object.assign(new Error(path), { code: 'not a regular file' });
    if (stats.size > limit) return { url: file, revision: null, size: stats.size };
    const { revision, content } = this.#hasher.contentOf(file, path);
    return { url: file, revision, size: stats.size, [CONTENT]: content };
  }
}

function noMatch(glob: string, root: string): string {
  const start = `The glob ${glob} matches no file in ${root}`;
  if (!existsSync(root)) return `${start}, which does not exist. Check globDirectory.`;
  if (glob.includes('\\')) return `${start}. Write / between folders, on Windows too.`;
  if (glob.startsWith('!')) return `${start}. To leave files out, use globIgnores.`;
  if (glob.startsWith('/')) return `${start}. A glob starts from that folder: remove the first /.`;
  return `${start}. Correct it, or remove it.`;
}

/** The folder below `root` that holds `file`, if there is one. */
export function subfolderOf(file: string, root: string): string | undefined {
  const folder = withSlashes(relative(root, dirname(file)));
  return /^$|^\.\.(\/|$)|^[a-z]:/i.test(folder) ? undefined : folder;
}

export async function manifestFromFolder(
  options: FolderOptions,
  exceptions: Exceptions = {},
): Promise<Manifest> {
  const { globDirectory, globPatterns = ['**/*.{js,wasm,css,html}'], templatedURLs = {} } = options;
  if (globDirectory === undefined) return transform([], options, {});

  const root = toPath(globDirectory);
  const scan = new Scan(root, new Folder(root, options), exceptions);
  for (const glob of globPatterns) scan.addFiles(glob, sizeLimit(options));
  const files = [...scan.entries.keys()];
  for (const [url, sources] of Object.entries(templatedURLs)) scan.addTemplated(url, sources);

  const workerFolder = exceptions.swDest && subfolderOf(exceptions.swDest, root);
  const manifest = await transform([...scan.entries.values()], options, {
    files,
    workerFolder,
    transforms: exceptions.transforms,
  });
  return {
    entries: manifest.entries,
    leftOut: [...manifest.leftOut, ...scan.leftOut()],
    warnings: [...manifest.warnings, ...scan.warnings],
  };
}
