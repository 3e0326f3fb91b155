import { join, resolve } from 'node:path';
import type { ResolvedConfig } from 'vite';
import { buildSite } from '../command/buildSite';
import { printable, siteText } from '../command/report';
import type { Framework } from '../frameworks/Framework';
import type { SwitchyardOptions } from './options';
import type { Places } from './Places';
import { WEB_MANIFEST } from './webManifest';

/** What the bundler has told us of the files that it wrote. */
export interface Written {
  hashed: Set<string>;
  pages: Set<string>;
}

const NO_PAGE =
  'Vite built no HTML page, so the plugin has added its script to none. Import virtual:pwa-register in the app. If a framework renders the pages later, as SvelteKit, Nuxt, Astro and VitePress do, run "switchyard build" on its final folder.';

function describe(config: ResolvedConfig, places: Places, { hashed, pages }: Written): Framework {
  const { base, cdn } = places;
  // With a relative base, the shell would look for its scripts beside each deep link.
  const isSinglePage = config.appType === 'spa' && pages.size === 1 && base !== undefined;
  const staysHome = (file: string): boolean => file.endsWith('.html') || file === WEB_MANIFEST;
  return {
    name: 'Vite',
    base,
    isHashed: (file) => hashed.has(file),
    appShell: isSinglePage && pages.has('index.html') ? 'index.html' : undefined,
    howToRegister: () => [],
    warnings: pages.size === 0 ? [NO_PAGE] : [],
    ...(cdn && { urlOf: (file) => (staysHome(file) ? file : cdn + file) }),
  };
}

/** Runs the command on Vite's output folder. */
export async function writeWorker(
  given: SwitchyardOptions,
  config: ResolvedConfig,
  places: Places,
  written: Written,
): Promise<void> {
  const { appShell, offlinePage, worker = given.swSrc } = given;
  const options = {
    ...given,
    ...{
      appShell: undefined,
      offlinePage: undefined,
      worker: undefined,
      manifest: undefined,
      register: undefined,
    },
    swSrc: worker && resolve(config.root, worker),
    swDest: join(places.outDir, places.worker),
  };
  const flags = {
    ...(appShell && { 'app-shell': appShell }),
    ...(offlinePage && { 'offline-page': offlinePage }),
  };
  const framework = describe(config, places, written);
  if (appShell === false) framework.appShell = undefined;
  const report = await buildSite(places.outDir, flags, {
    config: { path: config.configFile ?? config.root, isWorkbox: false, options },
    framework,
  });
  const summary = siteText({ ...report, config: null, framework: null, warnings: [] });
  config.logger.info(`\n${printable(summary)}`);
  for (const warning of report.warnings) config.logger.warn(`Switchyard: ${printable(warning)}`);
}
