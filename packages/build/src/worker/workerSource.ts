import type { GroupsManifest } from '@switchyard/precaching';
import { BuildError } from '../BuildError';
import type { Framework } from '../frameworks/Framework';
import type { GeneratePartial, ManifestEntry, RuntimeCaching } from '../types';
import { addRuntimeCaching, mayBeListed } from './addRuntimeCaching';
import { checkEntries } from './checkEntries';
import { manifestText } from './manifestText';
import { mergeRepeats } from './mergeRepeats';
import { PRECACHE_ROUTE, Program, ROUTER } from './Program';
import { Code, serialize } from './serialize';

export interface WorkerOptions extends GeneratePartial {
  /** A precached page in place of `navigateFallback`. It leaves files to the server. */
  appShell?: string | undefined;
  /** The precached page that answers a navigation when the network cannot. */
  offlinePage?: string | undefined;
  addToWorker?: Framework['addToWorker'];
  addLastRoutes?: Framework['addLastRoutes'];
}

export interface WorkerSource {
  source: string;
  warnings: string[];
}

const skipWaitingOnRequest = `self.addEventListener('message', ({ data }) => {
  if (data?.type === 'SKIP_WAITING') self.skipWaiting();
})`;

/** Adds the route that answers navigations with one page, and gives the warnings about it. */
function addFallback(program: Program, entries: ManifestEntry[], options: WorkerOptions): string[] {
  const { navigateFallback: page, navigateFallbackAllowlist, navigateFallbackDenylist } = options;
  // From a worker in a subfolder, the manifest reaches the page as `../index.html`.
  const above = entries.find((entry) => entry.url.replace(/^(\.\.\/)+/, '') === page);
  const url = entries.some((entry) => entry.url === page) ? page : (above?.url ?? page);
  const lists = { allowlist: navigateFallbackAllowlist, denylist: navigateFallbackDenylist };
  if (options.appShell) {
    const bound = program.call('precaching/internal', 'builtHandlerFor', options.appShell);
    const shell = program.call('precaching/internal', 'shellHandler', bound);
    program.addRoute(program.create('routing', 'NavigationRoute', shell, lists));
    if (options.navigateFallbackStepAside ?? true)
      program.add(program.call('precaching', 'stepAsideForSignIn', options.appShell));
    return [];
  }
  if (!url) return [];
  const handler = program.call('precaching/internal', 'builtHandlerFor', url);
  const route = program.create('routing', 'NavigationRoute', handler, lists);
  const stepAside =
    options.navigateFallbackStepAside && program.call('precaching', 'stepAsideForSignIn', url);
  if (entries.some((entry) => entry.url === url)) {
    program.addRoute(route);
    if (stepAside) program.add(stepAside);
    return [];
  }
  // Only the worker knows its own URL. For a page that it lacks, the handler would throw and keep it
  // from installing, where Workbox's goes on to serve the precache.
  const isPrecached = program.call('precaching', 'getCacheKeyForURL', url);
  program.addRoute(route, isPrecached);
  if (stepAside) program.add(`if (${isPrecached.text}) ${stepAside.text}`);
  const warning = `navigateFallback has no effect: ${url} is not precached. Add it to the manifest, or set navigateFallback to null.`;
  return mayBeListed(url, entries) ? [] : [warning];
}

const hasStrategies = ({ runtimeCaching, addToWorker }: WorkerOptions): boolean =>
  Boolean(runtimeCaching?.length || addToWorker);

function addPrecache(program: Program, entries: ManifestEntry[], options: WorkerOptions): void {
  const {
    directoryIndex,
    ignoreURLParametersMatching,
    pinTabs = true,
    staticRouting = true,
  } = options;
  const matching = { directoryIndex, ignoreURLParametersMatching, pinTabs };
  const manifest = new Code(manifestText(entries));
  const parts = {
    describeRoute: staticRouting ? program.use('precaching/internal', 'describeRoute') : undefined,
    freeStorage: hasStrategies(options) ? program.use('core', 'freeStorage') : undefined,
  };
  const route = program.call(
    'precaching/internal',
    'builtPrecacheRoute',
    manifest,
    matching,
    parts,
  );
  program.add(`const ${PRECACHE_ROUTE.text} = ${route.text}`);
  options.addToWorker?.(program, { offlinePage: options.offlinePage });
  program.addRoute(PRECACHE_ROUTE);
  if (options.cleanupOutdatedCaches) {
    program.add(program.call('precaching', 'cleanupOutdatedCaches'));
  }
}

function addOfflinePage(program: Program, url: string): void {
  const handler = program.call('precaching/internal', 'offlinePageHandler', url);
  program.addRoute(program.create('routing', 'NavigationRoute', handler));
}

/**
 * Such a worker takes a smaller router and no rule compiler, since the build knows that only its
 * precache can have static rules. Not in development, where the router logs.
 */
const onlyServesPrecache = ({ mode = 'production', ...options }: WorkerOptions): boolean =>
  mode === 'production' && !hasStrategies(options) && !options.killSwitch;

/** The routes, with the worker's `partition` as the default of each strategy's. */
const withPartition = ({ runtimeCaching = [], partition }: WorkerOptions): RuntimeCaching[] =>
  runtimeCaching.map((route) =>
    typeof route.handler === 'string' && partition !== undefined
      ? {
          ...route,
          options: { ...route.options, partition: route.options?.partition ?? partition },
        }
      : route,
  );

/** The module that a generated worker is bundled from. `notes` say why the manifest may be empty. */
export function workerSource(
  entries: ManifestEntry[],
  options: WorkerOptions,
  notes: readonly string[],
  groups?: GroupsManifest,
): WorkerSource {
  const { importScripts = [], runtimeCaching = [], cacheId, staticRouting = true } = options;
  if (entries.length === 0 && !groups && runtimeCaching.length === 0) {
    const cause =
      'The worker would do nothing: it has no file to precache and no runtimeCaching. Check globDirectory and globPatterns, or add a route.';
    throw new BuildError([cause, ...notes].join('\n  '));
  }
  const program = new Program();
  const warnings: string[] = [];
  if (options.disableDevLogs) program.add('self.__WB_DISABLE_DEV_LOGS = true');
  if (cacheId) program.add(program.call('core', 'setCacheNameDetails', { prefix: cacheId }));
  // Ahead of every router, since its fetch listener has to come first.
  if (hasStrategies(options)) program.add(program.call('core', 'useAccounts'));
  if (options.killSwitch) {
    // Ahead of the imported scripts, whose fetch listeners could be what is broken.
    const settings = options.killSwitch === true ? undefined : options.killSwitch;
    program.add(program.call('routing', 'useKillSwitch', settings));
  }
  if (importScripts.length > 0) {
    program.add(`importScripts(...${serialize(importScripts, 'importScripts')})`);
  }
  if (options.navigationPreload) program.add(program.call('routing', 'enableNavigationPreload'));
  program.add(options.skipWaiting ? 'self.skipWaiting()' : skipWaitingOnRequest);
  if (options.clientsClaim) program.add(program.call('core', 'clientsClaim'));
  const isFixed = onlyServesPrecache(options);
  const router = isFixed
    ? program.create('routing/internal', 'FixedRouter')
    : program.call('routing', 'getDefaultRouter');
  program.add(`const ${ROUTER.text} = ${router.text}`);
  if (entries.length > 0 || groups) {
    checkEntries(entries);
    const merged = mergeRepeats(entries);
    addPrecache(program, merged.entries, options);
    if (groups) program.add(program.call('precaching', 'useGroups', groups));
    warnings.push(...merged.warnings, ...addFallback(program, entries, options));
  }
  warnings.push(...addRuntimeCaching(program, withPartition(options), entries));
  options.addLastRoutes?.(program, { offlinePage: options.offlinePage });
  if (options.offlinePage) addOfflinePage(program, options.offlinePage);
  if (staticRouting) {
    program.add(
      program.call('routing/internal', isFixed ? 'compilePrecache' : 'compileRoutes', ROUTER),
    );
  }
  return { source: program.toString(), warnings };
}
