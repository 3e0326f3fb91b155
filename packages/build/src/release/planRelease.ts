// What a worker is told of a site's files: their hashes, and which of them it does not install.
import type { GroupsManifest } from '@switchyard/precaching';
import { Minimatch } from 'minimatch';
import { BuildError } from '../BuildError';
import { writeFiles, type OutputFile } from '../files/writeFiles';
import {
  CONTENT,
  toEntry,
  type Content,
  type Manifest,
  type SizedEntry,
} from '../manifest/Manifest';
import type { FileGroup, GeneratePartial, ManifestEntry, ReleasePartial } from '../types';
import { chooseWithin, toBytes } from './budget';
import { deleteOtherLists, isNameless, writeLists, type ListedFile } from './lists';
import { isPage, References } from './References';

export interface Release {
  /** The files that the worker installs. */
  installed: SizedEntry[];
  /** The same, as the worker is given them. */
  entries: ManifestEntry[];
  /** The files that it stores later, if at all. */
  deferred: SizedEntry[];
  /** Set if there is a budget that leaves files out, or a group. */
  groups: GroupsManifest | undefined;
  lists: OutputFile[];
}

type Options = ReleasePartial &
  Pick<GeneratePartial, 'navigateFallback' | 'runtimeCaching' | 'directoryIndex'> & {
    appShell?: string | undefined;
    offlinePage?: string | undefined;
  };

export interface Destination {
  /** The worker's path. The lists go beside it. */
  swDest: string;
  /** The code of the user's own worker. */
  code?: string | undefined;
  /** Whether hashes are added where the options do not say. */
  verifiesByDefault: boolean;
}

function membersOf(name: string, group: FileGroup, files: readonly Content[]): Content[] {
  const [wanted, ignored] = [group.globPatterns, group.globIgnores ?? []].map((globs) =>
    globs.map(
      (glob) => new Minimatch(glob.replace(/^\.\//, ''), { nonegate: true, nocomment: true }),
    ),
  ) as [Minimatch[], Minimatch[]];
  const fits = (globs: Minimatch[], { path }: Content): boolean =>
    globs.some((glob) => glob.match(path));
  const members = files.filter((file) => fits(wanted, file) && !fits(ignored, file));
  if (members.length > 0) return members;
  throw new BuildError(
    `The group "${name}" matches no file: ${group.globPatterns.join(', ')}. Its globs start from the site's folder, and choose among the files that the worker would otherwise install. Correct them, or remove the group.`,
  );
}

/** The pages that a worker answers with when it has nothing else, and so cannot do without. */
function fallbackPages(entries: readonly SizedEntry[], options: Options, code = ''): SizedEntry[] {
  const named = [
    options.directoryIndex || 'index.html',
    options.navigateFallback,
    options.appShell,
    options.offlinePage,
    ...(options.runtimeCaching ?? []).map((route) => route.options?.precacheFallback?.fallbackURL),
    // A worker of the user's own names them in its code.
    ...(code.match(/(?<=["'`])[\w./-]+\.[a-z]{2,5}(?=["'`])/g) ?? []),
  ].flatMap((url) => (url ? url.replace(/^[./]+/, '') : []));
  const paths = new Set(named);
  return entries.filter(
    (entry) => paths.has(entry.url.replace(/^[./]+/, '')) || paths.has(entry[CONTENT]?.path ?? ''),
  );
}

/** Writes a worker's `files` and, ahead of them, its lists. Gives whether any file has changed. */
export function writeRelease(files: readonly OutputFile[], { lists }: Release): boolean {
  const changed = writeFiles([...files, ...lists]);
  deleteOtherLists(files[0]!.path, lists);
  return changed;
}

export function planRelease(
  manifest: Manifest,
  options: Options,
  destination: Destination,
): Release {
  const { budget, groups: given = {} } = options;
  const defers = budget !== undefined || Object.keys(given).length > 0;
  const { verify = destination.verifiesByDefault || defers } = options;
  const withHash = (entry: SizedEntry): ManifestEntry => {
    const hash = verify && entry[CONTENT]?.hash;
    return {
      ...toEntry(entry),
      ...(hash && { hash }),
      ...(hash && verify === 'strict' && { strict: true }),
    };
  };
  const all = manifest.entries;
  if (!defers)
    return {
      installed: all,
      entries: all.map(withHash),
      deferred: [],
      groups: undefined,
      lists: [],
    };

  const entriesOf = new Map<Content, SizedEntry[]>();
  for (const entry of all) {
    const file = entry[CONTENT];
    if (file) entriesOf.set(file, [...(entriesOf.get(file) ?? []), entry]);
  }
  const files = [...entriesOf.keys()];
  const references = new References(files);
  // The worker could neither find nor verify these later.
  const addedByHand = new Set(all.filter((entry) => !entry[CONTENT]).map(({ url }) => url));
  const isFixed = ({ url, integrity }: SizedEntry): boolean =>
    /^([a-z][a-z\d+.-]*:|\/\/)/i.test(url) ||
    isNameless(url) ||
    addedByHand.has(url) ||
    !!integrity;
  const first = [...fallbackPages(all, options, destination.code), ...all.filter(isFixed)];
  const essential = references.withNeeds(
    first.flatMap((entry) => entry[CONTENT] ?? []),
    false,
  );

  const groups = Object.entries(given).map(([name, group]) => ({
    name,
    install: group.install,
    members: new Set(membersOf(name, group, files)),
  }));
  const groupsOf = (file: Content): typeof groups =>
    groups.filter(({ members }) => members.has(file));
  const ungrouped = new Set(files.filter((file) => groupsOf(file).length === 0));
  const installed =
    budget === undefined
      ? references.withNeeds([...essential, ...ungrouped], false)
      : chooseWithin(toBytes(budget)!, essential, ungrouped, references);

  const deferredAmong = (roots: Iterable<Content>): Content[] =>
    [...references.withNeeds(roots, true)].filter((file) => !installed.has(file));
  const urlsOf = (file: Content): string[] => entriesOf.get(file)!.map(({ url }) => url);
  const pageOf = new Map<Content | undefined, Content>();
  for (const page of files.filter((file) => isPage(file) && !installed.has(file))) {
    for (const script of references.of(page).needs)
      pageOf.set(references.routeScriptOf(script), page);
  }
  const toListed = (file: Content): ListedFile[] => {
    const needs = deferredAmong([file]).slice(1).flatMap(urlsOf);
    const names = groupsOf(file).map(({ name }) => name);
    const page = pageOf.get(file);
    return entriesOf.get(file)!.map((entry) => ({
      ...withHash(entry),
      size: file.size,
      ...(needs.length > 0 && { needs }),
      ...(page && { page: urlsOf(page)[0]! }),
      ...(names.length > 0 && { groups: names }),
    }));
  };

  const isOnUse = (file: Content): boolean =>
    !installed.has(file) &&
    (ungrouped.has(file) || groupsOf(file).some(({ install }) => install === 'on-use'));
  const isInstalled = (entry: SizedEntry): boolean =>
    !entry[CONTENT] || installed.has(entry[CONTENT]);
  const deferred = all.filter((entry) => !isInstalled(entry));
  const onUse = new Set(deferredAmong(files.filter(isOnUse)));
  // The worker has to know of these too, or an app shell would answer in their place.
  const onRequest = files
    .filter((file) => isPage(file) && !installed.has(file) && !onUse.has(file))
    .flatMap(urlsOf)
    .map((url) => ({ url, revision: null, size: 0, isOnRequest: true }));
  const written =
    deferred.length + groups.length > 0
      ? writeLists(
          [...[...onUse].flatMap(toListed), ...onRequest],
          groups.map(({ members, ...group }) => ({
            ...group,
            files: deferredAmong(members).flatMap(toListed),
          })),
          destination.swDest,
        )
      : undefined;
  return {
    installed: all.filter(isInstalled),
    entries: all.filter(isInstalled).map(withHash),
    deferred,
    groups: written?.manifest,
    lists: written?.lists ?? [],
  };
}
