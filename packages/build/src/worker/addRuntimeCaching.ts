import { types } from 'node:util';
import { BuildError } from '../BuildError';
import type { RuntimeCaching } from '../types';
import type { Program } from './Program';
import { Code, serialize } from './serialize';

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
    case 'cacheableResponse':
      return plugin('CacheableResponsePlugin', options.cacheableResponse);
    case 'expiration':
      return plugin('ExpirationPlugin', options.expiration);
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

/** Adds the routes, and gives the warnings about them. */
export function addRuntimeCaching(program: Program, routes: readonly RuntimeCaching[]): string[] {
  checkQueueNames(routes);
  const warnings: string[] = [];
  for (const [index, { urlPattern, handler, method, options = {} }] of routes.entries()) {
    const at = `runtimeCaching[${index}]`;
    const isStrategy = typeof handler === 'string';
    if (!isStrategy && Object.keys(options).length > 0) {
      warnings.push(`${at}.options has no effect: its handler is not a strategy's name.`);
    }
    const answer = isStrategy
      ? strategy(program, handler, options, `${at}.options`)
      : copy(handler, `${at}.handler`);
    const match = copy(urlPattern, `${at}.urlPattern`);
    program.addRoute(routeFor(program, urlPattern, [match, answer, method]));
  }
  return warnings;
}
