import { existsSync, statSync } from 'node:fs';
import { join, posix, relative } from 'node:path';
import { BuildError } from '../BuildError';
import { toPath, withSlashes } from '../files/toPath';
import { withLaidOut } from '../frameworks/apply';
import type { Framework } from '../frameworks/Framework';
import { escapeNames } from '../manifest/escapeNames';
import { manifestFromFolder } from '../manifest/fromFolder';
import type { Manifest } from '../manifest/Manifest';
import { planRelease, writeRelease, type Release } from '../release/planRelease';
import { bundleFile, bundleSource, filesOf, type Bundle } from '../worker/bundle';
import { DEFAULT_INJECTION_POINT, injectRelease, wantsManifest } from '../worker/inject';
import { missingImports } from '../worker/missingImports';
import { checkReplaceable } from '../worker/signature';
import { isWorkboxRuntime, isWorkerFile } from '../worker/workerFiles';
import { workerSource, type WorkerOptions } from '../worker/workerSource';
import { loadConfig, type Config } from './loadConfig';
import type { Flags } from './parseArguments';
import { siteReport, type SiteReport } from './report';
import { objectionTo } from './siteFiles';
import { registration, siteOptions, workerFolderURL, type Site } from './siteOptions';

const NOTHING: Manifest = { entries: [], leftOut: [], warnings: [] };

/** The file that a flag names: by its URL, from the folder, or from the working directory. */
function pageFile(page: string, { options, base }: Site): string {
  const root = options.globDirectory;
  const inside = (page.startsWith(base) ? page.slice(base.length) : page).replace(/^\/+/, '');
  const inFolder = toPath(/(^|\/)$/.test(inside) ? `${inside}index.html` : inside, root);
  const found = [inFolder, `${inFolder}.html`, join(inFolder, 'index.html')].find(
    (path) => existsSync(path) && statSync(path).isFile(),
  );
  const path = found ?? (toPath(page).startsWith(root) ? toPath(page) : inFolder);
  return withSlashes(relative(root, path));
}

/** The manifest's URL for a file, if it is precached. */
function listedURL(file: string, site: Site, manifest: Manifest): string | undefined {
  const renamed = site.framework?.urlOf?.(file) ?? file;
  const { url } = escapeNames([{ url: renamed, revision: null, size: 0 }], [file])[0]!;
  const prefixes = ['', site.base, ...Object.values(site.options.modifyURLPrefix ?? {})];
  const fromWorker = posix.relative(workerFolderURL(site), site.base + url);
  const spellings = [fromWorker, ...prefixes.map((start) => start + url)];
  return manifest.entries.find((each) => spellings.includes(each.url))?.url;
}

/** The manifest's URL for the page that a flag names. */
function pageURL(flag: string, page: string, site: Site, manifest: Manifest): string {
  const file = pageFile(page, site);
  const url = listedURL(file, site, manifest);
  if (url !== undefined) return url;
  const why = manifest.leftOut.find(({ path }) => path === file)?.reason;
  throw new BuildError(
    `--${flag} names ${file}, which is not precached: ${why ?? `there is no such file in ${site.options.globDirectory}`}. Name a page that the worker stores, by its path in that folder.`,
  );
}

async function readSite(site: Site, flags: Flags): Promise<Manifest> {
  const { options } = site;
  const pages = [flags['app-shell'], flags['offline-page']].flatMap((page) =>
    page ? pageFile(page, site) : [],
  );
  const manifest = await manifestFromFolder(options, {
    isWorker: (path) => path === options.swSrc || isWorkerFile(path, options.swDest),
    swDest: options.swDest,
    transforms: site.transforms,
    objectionTo(file) {
      if (isWorkboxRuntime(join(options.globDirectory, file), options.swDest))
        return 'it is named like a part of Workbox';
      return site.choosesFiles && !pages.includes(file)
        ? objectionTo(file, site.framework)
        : undefined;
    },
  });
  if (manifest.entries.length === 0 && !options.runtimeCaching?.length) {
    const reasons = manifest.leftOut
      .slice(0, 5)
      .map(({ path, reason }) => `\n  ${path}: ${reason}`);
    throw new BuildError(
      `There is nothing to precache in ${options.globDirectory}. Build the site first, or name another folder.${reasons.join('')}`,
    );
  }
  if (!flags.base) return manifest;
  const withBase = (url: string): string =>
    /^(\/|[a-z][a-z\d+.-]*:)/i.test(url) ? url : posix.join(workerFolderURL(site), url);
  const entries = manifest.entries.map((entry) => ({ ...entry, url: withBase(entry.url) }));
  return { ...manifest, entries };
}

function ownWorker({ code, map, warnings }: Bundle, site: Site, release: Release): Bundle {
  const { swSrc = '', injectionPoint = DEFAULT_INJECTION_POINT } = site.options;
  const injection = injectRelease(code, injectionPoint, release, swSrc);
  return { code: injection.code, map: map && injection.fitMap(map), warnings };
}

/** The site's options, with the pages that the flags or the framework name. */
function workerOptions(
  site: Site,
  flags: Flags,
  manifest: Manifest,
): Site['options'] & WorkerOptions {
  const hasOwnFallback =
    flags['app-shell'] || flags['offline-page'] || site.options.navigateFallback !== undefined;
  const page = (flag: 'app-shell' | 'offline-page', usual?: string): string | undefined => {
    if (flags[flag]) return pageURL(flag, flags[flag], site, manifest);
    return usual && !hasOwnFallback ? listedURL(usual, site, manifest) : undefined;
  };
  return {
    ...site.options,
    appShell: page('app-shell', site.framework?.appShell),
    offlinePage: page('offline-page', site.framework?.offlinePage),
    addToWorker: site.framework?.addToWorker,
    addLastRoutes: site.framework?.addLastRoutes,
  };
}

async function generatedWorker(
  options: Site['options'] & WorkerOptions,
  { entries, groups }: Release,
): Promise<Bundle> {
  const { source, warnings } = workerSource(entries, options, [], groups);
  const bundle = await bundleSource(source, options);
  return { ...bundle, warnings: [...warnings, ...missingImports(options), ...bundle.warnings] };
}

async function writeWorker(site: Site, flags: Flags, config?: Config): Promise<SiteReport> {
  const { swSrc, swDest } = site.options;
  checkReplaceable(swDest);
  const own = swSrc ? await bundleFile(swSrc, swDest, site.options, site.base) : undefined;
  const hasOnlyRoutes = own && !wantsManifest(own.code, site.options.injectionPoint);
  const manifest = hasOnlyRoutes ? NOTHING : await readSite(site, flags);
  const options = own ? site.options : workerOptions(site, flags, manifest);
  const release = planRelease(manifest, options, {
    swDest,
    code: own?.code,
    verifiesByDefault: true,
  });
  let bundle = own ?? (await generatedWorker(options, release));
  if (own && !hasOnlyRoutes) bundle = ownWorker(own, site, release);
  const files = filesOf(bundle, swDest);
  const changed = writeRelease(files, release);
  const register = registration(site, manifest.entries);
  return siteReport(manifest, release, files[0]!.text, {
    config: config?.path ?? null,
    framework: site.framework?.name ?? null,
    filePaths: files.map(({ path }) => path),
    changed,
    register,
    howToRegister: site.framework?.howToRegister?.(register) ?? [`<script>${register}</script>`],
    warnings: [...site.warnings, ...manifest.warnings, ...bundle.warnings],
  });
}

/** What a bundler's plugin brings, in place of a configuration file and a framework to recognise. */
export interface FromPlugin {
  config: Config;
  framework: Framework;
}

/** `switchyard build`. */
export async function buildSite(
  folder: string | undefined,
  flags: Flags,
  plugin?: FromPlugin,
): Promise<SiteReport> {
  const config = plugin?.config ?? (await loadConfig(flags.config));
  const site = siteOptions(folder, flags, config, plugin?.framework);
  const files = site.framework?.files;
  if (!files) return writeWorker(site, flags, config);
  return withLaidOut(files, site.options.swDest, (globDirectory) =>
    writeWorker({ ...site, options: { ...site.options, globDirectory } }, flags, config),
  );
}
