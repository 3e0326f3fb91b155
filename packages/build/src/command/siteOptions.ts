import { statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { BuildError } from '../BuildError';
import { toPath } from '../files/toPath';
import { defaultsOf, parameterWarnings, renaming } from '../frameworks/apply';
import type { Framework } from '../frameworks/Framework';
import { recognize } from '../frameworks/recognize';
import { subfolderOf } from '../manifest/fromFolder';
import { validate } from '../options/validate';
import { toBytes } from '../release/budget';
import type { GenerateSWOptions, InjectPartial, ManifestEntry, ManifestTransform } from '../types';
import { hashedAmong } from './hashedNames';
import type { Config } from './loadConfig';
import type { Flags } from './parseArguments';

/** What `switchyard build` was asked for, with absolute paths. */
export interface Site {
  options: GenerateSWOptions & Partial<InjectPartial> & { globDirectory: string };
  /** The path that the folder is served under, with a slash at each end. */
  base: string;
  /** Whether the command chooses the files, since the configuration does not. */
  choosesFiles: boolean;
  framework?: Framework | undefined;
  /** The command's own steps, which run ahead of `manifestTransforms`. */
  transforms: ManifestTransform[];
  warnings: string[];
}

function toBase(flag = '/'): string {
  if (/^[a-z][a-z\d+.-]*:|^\/\/|[?#\\]|(^|\/)\.\.(\/|$)/i.test(flag)) {
    throw new BuildError(`--base takes a path on the site, such as /app/, not ${flag}.`);
  }
  const names = flag.split('/').filter((name) => name && name !== '.');
  return new URL(['', ...names, ''].join('/'), 'https://site').pathname;
}

function toFolder(given: string | undefined): string {
  if (!given) {
    throw new BuildError('Name the folder of the built site, as in: switchyard build dist');
  }
  const path = toPath(given);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return path;
  throw new BuildError(
    stats
      ? `${given} is a file. Name the folder of the built site.`
      : `There is no folder ${path}. Build the site first, or correct the name.`,
  );
}

function checkFlags(flags: Flags, hasOwnWorker: boolean): void {
  const routes = (['app-shell', 'offline-page'] as const).filter((flag) => flags[flag]);
  if (hasOwnWorker && routes[0]) {
    throw new BuildError(
      `--${routes[0]} is for a generated worker. Add the route to your own: see appShell and offlineFallback in @switchyard/recipes.`,
    );
  }
  if (hasOwnWorker && flags['kill-switch']) {
    throw new BuildError(
      '--kill-switch is for a generated worker. In your own, call useKillSwitch() from @switchyard/routing.',
    );
  }
  if (flags.budget && toBytes(flags.budget) === undefined) {
    throw new BuildError(`--budget takes a size such as 300kB or 1.5MB, not ${flags.budget}.`);
  }
  if (flags.verify && !['strict', 'off'].includes(flags.verify)) {
    throw new BuildError(`--verify takes strict or off, not ${flags.verify}.`);
  }
  if (routes.length > 1) {
    throw new BuildError(
      'Give --app-shell or --offline-page, not both. An app shell answers every navigation, offline too, so the offline page would never be shown.',
    );
  }
}

const markHashed =
  (framework: Framework | undefined): ManifestTransform =>
  (entries) => {
    const urls = entries.map(({ url }) => url);
    const hashed = framework?.isHashed
      ? new Set(urls.filter(framework.isHashed))
      : hashedAmong(urls);
    return {
      manifest: entries.map((entry) =>
        hashed.has(entry.url) ? { ...entry, revision: null } : entry,
      ),
    };
  };

/** The flags over the configuration, over the framework's defaults, over the command's. */
export function siteOptions(
  folder: string | undefined,
  flags: Flags,
  config?: Config,
  known?: Framework,
): Site {
  const given = {
    ...config?.options,
    ...(flags.budget && { budget: flags.budget }),
    ...(flags.verify && { verify: flags.verify === 'strict' && 'strict' }),
    ...(flags.worker && { swSrc: flags.worker }),
    ...(flags['kill-switch'] && { killSwitch: config?.options.killSwitch || true }),
  };
  const hasOwnWorker = given.swSrc !== undefined;
  checkFlags(flags, hasOwnWorker);
  const warnings = validate(
    hasOwnWorker ? 'switchyard build with your own worker' : 'switchyard build',
    given,
    config?.path,
  );
  const { framework: recognizes = !config?.isWorkbox, ...own } = given as Partial<
    Site['options']
  > & { framework?: boolean };
  const root = toFolder(folder ?? own.globDirectory);

  const framework = known ?? (recognizes ? recognize(root) : undefined);
  warnings.push(...(framework?.warnings ?? []));

  // A worker that was configured for another folder keeps its place within the folder.
  const swDest =
    own.swDest === undefined ? (framework?.swDest ?? join(root, 'sw.js')) : toPath(own.swDest);
  const configured = own.swDest && own.globDirectory ? toPath(own.globDirectory) : root;
  const options = {
    ...(framework && defaultsOf(framework)),
    ...(Object.fromEntries(
      Object.entries(own).filter(([, value]) => value !== undefined),
    ) as typeof own),
    globDirectory: root,
    swDest: join(root, relative(configured, swDest)),
    ...(own.swSrc && { swSrc: toPath(own.swSrc) }),
  };
  const base = toBase(flags.base ?? framework?.base);
  const isInside = subfolderOf(options.swDest, root) || dirname(options.swDest) === root;
  if (!isInside && !framework?.swDest) {
    warnings.push(
      `swDest, ${options.swDest}, is outside the site's folder. Serve it at the top of the site, beside the files of ${root}.`,
    );
  }
  if (config?.isWorkbox && !framework)
    return { options, base, choosesFiles: false, transforms: [], warnings };

  options.sourcemap ??= false;
  options.clientsClaim ??= true;
  options.cleanupOutdatedCaches ??= true;
  options.globPatterns ??= ['**/*'];
  const transforms = [
    ...(options.dontCacheBustURLsMatching ? [] : [markHashed(framework)]),
    ...(framework?.urlOf ? [renaming(framework.urlOf)] : []),
  ];
  if (framework) warnings.push(...parameterWarnings(framework, own.ignoreURLParametersMatching));
  return { options, base, choosesFiles: !own.globPatterns, framework, transforms, warnings };
}

/** The URL of the worker's folder, with a slash at each end. */
export function workerFolderURL({ options, base }: Site): string {
  const names = subfolderOf(options.swDest, options.globDirectory)?.split('/') ?? [];
  return base + names.map((name) => `${encodeURIComponent(name)}/`).join('');
}

/** The statement with which a page registers the worker that precaches `entries`. */
export function registration(site: Site, entries: readonly ManifestEntry[]): string {
  const folder = workerFolderURL(site);
  const isAbove = ({ url }: ManifestEntry): boolean =>
    url.startsWith('../') || (url.startsWith(site.base) && !url.startsWith(folder));
  const quoted = (url: string): string => `'${url.replaceAll("'", '%27')}'`;
  const url = quoted(folder + encodeURIComponent(basename(site.options.swDest)));
  const needsScope = folder !== site.base && entries.some(isAbove);
  const scope = needsScope ? `, { scope: ${quoted(site.base)} }` : '';
  return `navigator.serviceWorker?.register(${url}${scope})`;
}
