// The lists of deferred files, which go beside the worker. The worker's side of this is in
// @switchyard/precaching, in groups/FileLists.ts.
import { createHash } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import type { GroupsManifest } from '@switchyard/precaching';
import type { OutputFile } from '../files/writeFiles';
import type { ManifestEntry } from '../types';
import { decode } from './References';

export interface ListedFile extends ManifestEntry {
  size: number;
  needs?: string[];
  page?: string;
  groups?: string[];
  isOnRequest?: boolean;
}

export interface ListedGroup {
  name: string;
  install: 'on-use' | 'on-request';
  files: ListedFile[];
}

/** A visitor downloads one list for each page, so this many files make a list of a few kB. */
const FILES_PER_LIST = 40;

/** The worker's script names no more folders than this. */
const MOST_FOLDERS = 40;

const LIST_NAME = /^[\da-f]{12}-(group-)?\d+\.json$/;

const folderName = (swDest: string): string => `${basename(swDest).replace(/\.\w+$/, '')}-files`;

export const isListFile = (path: string, swDest: string): boolean =>
  LIST_NAME.test(basename(path)) && dirname(path) === join(dirname(swDest), folderName(swDest));

/** What all spellings and hashes of a URL share. */
const stemOf = (url: string): string =>
  decode(url.replace(/\?.*/, '').replace(/((^|\/)index)?\.html$|\/$/, '')).replace(
    /[.-](?:[\da-f]{9,}|[\w-]{8})((?:\.[a-z]+)?\.(?:m?js|css))$/,
    '$1',
  );

/** Whether a URL is the home page's, which has no name to be found by. */
export const isNameless = (url: string): boolean => /^[./]*$/.test(stemOf(url));

type Outline = Pick<GroupsManifest, 'root' | 'folders' | 'extensions' | 'isByName'>;

function partOf(url: string, parts: number, { root, isByName }: Outline): number {
  const stem = isByName
    ? stemOf(url).replace(/.*\//, '')
    : stemOf(url.slice(root === '.' ? 0 : root.length));
  let hash = 0;
  for (const character of stem) hash = (hash * 31 + character.codePointAt(0)!) % 1_000_003;
  return hash % parts;
}

/** What lets the worker tell, without a list, that a request is for none of these files. */
function outlineOf(urls: readonly string[]): Outline {
  const paths = urls.map((url) => url.replace(/\?.*/, ''));
  let root = paths[0] ?? '';
  do root = root.slice(0, root.lastIndexOf('/', root.length - 2) + 1);
  while (root.length > 1 && !paths.every((path) => path.startsWith(root)));
  const names = paths.map((path) => path.slice(root.length).split('/'));
  const folders = new Set(names.map(([first, ...rest]) => (rest.length ? decode(first!) : '')));
  const extensions = new Set(paths.map((path) => posix.extname(path).slice(1) || 'html'));
  // The URLs do not all start from the same place, so only the site's root is sure to hold them.
  if (
    folders.has('..') ||
    folders.has('.') ||
    (!root && paths.some((path) => path.startsWith('/')))
  )
    return { root: '/', extensions: [...extensions].sort(), isByName: true };
  return {
    root: root || '.',
    ...(folders.size <= MOST_FOLDERS && { folders: [...folders].sort() }),
    extensions: [...extensions].sort(),
  };
}

/** The lists, with their paths beside `swDest`, and what the worker is told of them. */
export function writeLists(
  onUse: readonly ListedFile[],
  groups: readonly ListedGroup[],
  swDest: string,
): { manifest: GroupsManifest; lists: OutputFile[] } {
  const outline = outlineOf(
    [...onUse, ...groups.flatMap(({ files }) => files)].map(({ url }) => url),
  );
  const byURL = new Map(onUse.map((file) => [file.url, file]));
  const parts = Array.from(
    { length: Math.ceil(onUse.length / FILES_PER_LIST) },
    () => new Set<ListedFile>(),
  );
  for (const file of onUse) {
    const part = parts[partOf(file.url, parts.length, outline)]!;
    for (const url of [file.url, ...(file.needs ?? [])]) part.add(byURL.get(url)!);
  }
  const texts: [name: string, files: string][] = [
    ...parts.map((files, index): [string, string] => [`${index}`, JSON.stringify([...files])]),
    ...groups.map(({ files }, index): [string, string] => [
      `group-${index}`,
      JSON.stringify(files),
    ]),
  ];
  const hash = createHash('sha256').update(JSON.stringify(groups.map(({ name }) => name)));
  for (const [, text] of texts) hash.update(text);
  const id = hash.digest('hex').slice(0, 12);

  return {
    manifest: {
      id,
      lists: `${encodeURIComponent(folderName(swDest))}/${id}-`,
      parts: parts.length,
      ...outline,
      groups: groups.map(({ name, install, files }) => ({
        name,
        install,
        count: files.length,
        size: files.reduce((sum, { size }) => sum + size, 0),
      })),
    },
    lists: texts.map(([name, files]) => ({
      path: join(dirname(swDest), folderName(swDest), `${id}-${name}.json`),
      text: `{"id":"${id}","files":${files}}`,
    })),
  };
}

/** Deletes the lists that an earlier build wrote beside `swDest`. */
export function deleteOtherLists(swDest: string, lists: readonly OutputFile[]): void {
  const folder = join(dirname(swDest), folderName(swDest));
  const current = new Set(lists.map(({ path }) => path));
  try {
    const names = readdirSync(folder);
    const old = names.filter((name) => LIST_NAME.test(name) && !current.has(join(folder, name)));
    for (const name of old) rmSync(join(folder, name));
    if (old.length > 0 && old.length === names.length) rmSync(folder, { recursive: true });
  } catch {
    // There are none, or they stay. No worker of this build asks for them.
  }
}
