import { types } from 'node:util';
import { BuildError } from '../BuildError';
import type { ManifestEntry, RuntimeCaching } from '../types';
import type { Program } from './Program';
import { Code, functionsIn, serialize } from './serialize';
import { undefinedNames } from './undefinedNames';

type Options = NonNullable<RuntimeCaching['options']>;

const copy = (value: unknown, at: string): Code | undefined =>
  value === undefined ? undefined : new Code(serialize(value, at));

/** The plugins that one option stands for. */
function pluginsFor(program: Program, options: Options, key: string, at: string): unknown[] {
  const plugin = (name: string, ...args: unknown[]): Code[] => [
    program.create('plugins', name, ...args.map((arg) => copy(arg, at))),
  ];
  switch (key) {
    case 'backgroundSync':
      return plugin(
        'BackgroundSyncPlugin',
        options.backgroundSync?.name,
        options.backgroundSync?.options,
      );
    case 'broadcastUpdate':
      return plugin('BroadcastUpdatePlugin', options.broadcastUpdate?.options);
    // With nothing to test or to limit, these two would throw in a development build.
    case 'cacheableResponse': {
      const { statuses, headers } = options.cacheableResponse!;
      return statuses || headers
        ? plugin('CacheableResponsePlugin', options.cacheableResponse)
        : [new Code('{cacheWillUpdate: async ({ response }) => response}')];
    }
    case 'expiration': {
      const { maxEntries = 0, maxAgeSeconds, purgeOnQuotaError } = options.expiration!;
      if (!maxEntries && !maxAgeSeconds && !purgeOnQuotaError) return [];
      const limit = Math.ceil(maxEntries) || (maxAgeSeconds ? undefined : Infinity);
      return plugin('ExpirationPlugin', { ...options.expiration, maxEntries: limit });
    }
    case 'rangeRequests':
      return plugin('RangeRequestsPlugin');
    case 'precacheFallback':
      return [program.create('precaching', 'PrecacheFallbackPlugin', options.precacheFallback)];
    case 'plugins':
      return (options.plugins ?? []).map((each, index) => copy(each, `${at}[${index}]`));
    default:
      return [];
  }
}

function strategy(program: Program, name: string, options: Options, at: string): Code {
  // Plugins run in the order in which their options are written, as in Workbox.
  const plugins = Object.entries(options).flatMap(([key, value]) =>
    value ? pluginsFor(program, options, key, `${at}.${key}`) : [],
  );
  const settings = {
    cacheName: options.cacheName || undefined,
    networkTimeoutSeconds: options.networkTimeoutSeconds || undefined,
    fetchOptions: copy(options.fetchOptions, `${at}.fetchOptions`),
    matchOptions: copy(options.matchOptions, `${at}.matchOptions`),
    partition: copy(options.partition, `${at}.partition`),
    plugins: plugins.length > 0 ? plugins : undefined,
  };
  const isPlain = Object.values(settings).every((value) => value === undefined);
  return program.create('strategies', name, isPlain ? undefined : settings);
}

/** Names the kind of route, where `registerRoute` would bring all three along. */
function routeFor(program: Program, urlPattern: unknown, args: unknown[]): Code {
  if (typeof urlPattern === 'string') return program.call('routing/internal', 'urlRoute', ...args);
  return program.create('routing', types.isRegExp(urlPattern) ? 'RegExpRoute' : 'Route', ...args);
}

/** A second queue of one name would throw as the worker starts. */
function checkQueueNames(routes: readonly RuntimeCaching[]): void {
  const names = routes.flatMap(({ handler, options }) =>
    typeof handler === 'string' ? (options?.backgroundSync?.name ?? []) : [],
  );
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) {
    throw new BuildError(
      `Two runtimeCaching routes have the backgroundSync name "${repeated}". Give each its own.`,
    );
  }
}

/** A function goes into the worker as text, without the variables around it. */
function lostVariables(route: RuntimeCaching, at: string): string[] {
  return functionsIn(route, at).flatMap(({ source, at }) => {
    const code = source.replaceAll('process.env.NODE_ENV', '""');
    return undefinedNames(`self.use = ${code}`).map((name) => {
      // A bundler turns an imported `API` into `import_file.API`.
      const imported = name.startsWith('import_') && new RegExp(`${name}\\.(\\w+)`).exec(code)?.[1];
      const shown = imported || name;
      return `${at} uses the variable ${shown}, which does not exist in the worker: the function is copied there as text. Write the value inside the function. If ${shown} is a global of the worker, write self.${shown}.`;
    });
  });
}

function missingFallback(
  { options }: RuntimeCaching,
  at: string,
  entries: readonly ManifestEntry[],
): string[] {
  const url = options?.precacheFallback?.fallbackURL;
  return !url || mayBeListed(url, entries)
    ? []
    : [
        `${at}.options.precacheFallback has no effect: ${url} is not precached. Add it to globPatterns or additionalManifestEntries.`,
      ];
}

/** Whether the URL is in the manifest for some place that the worker could be served from. */
export function mayBeListed(url: string, entries: readonly ManifestEntry[]): boolean {
  const nameIn = (path: string): string | undefined => path.split('/').pop();
  return entries.some((entry) => nameIn(entry.url) === nameIn(url));
}

/** Adds the routes, and gives the warnings about them. */
export function addRuntimeCaching(
  program: Program,
  routes: readonly RuntimeCaching[],
  entries: readonly ManifestEntry[],
): string[] {
  checkQueueNames(routes);
  const warnings: string[] = [];
  for (const [index, route] of routes.entries()) {
    const { urlPattern, handler, method, options = {} } = route;
    const at = `runtimeCaching[${index}]`;
    const isStrategy = typeof handler === 'string';
    if (!isStrategy && Object.keys(options).length > 0) {
      warnings.push(
        `${at}.options has no effect: its handler is not a strategy's name. Remove the options, or name a strategy such as 'NetworkFirst'.`,
      );
    }
    const answer = isStrategy
      ? strategy(program, handler, options, `${at}.options`)
      : copy(handler, `${at}.handler`);
    const match = copy(urlPattern, `${at}.urlPattern`);
    program.addRoute(routeFor(program, urlPattern, [match, answer, method]));
    warnings.push(...lostVariables(route, at), ...missingFallback(route, at, entries));
  }
  return warnings;
}
