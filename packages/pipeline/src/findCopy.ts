import { cacheNames, claimedCaches, logger, precacheKeyFor, type Plugin } from '@switchyard/core';
import { StrategyHandler, type Partition } from '@switchyard/strategies';
import { AdHocStrategy } from './AdHocStrategy';
import type { Run } from './Run';

const isPrecache = (name: string): boolean =>
  name === cacheNames.precache || claimedCaches().get(name) === 'precache';

/** Reads through the gate with other settings than the run's. */
async function readAs(
  { handler: { event, request, params } }: Run,
  settings: { partition: Partition | undefined; plugins: Plugin[] | undefined },
  key: Request,
  options: MultiCacheQueryOptions,
): Promise<Response | undefined> {
  const reader = new StrategyHandler(new AdHocStrategy(settings), { event, request, params });
  return reader.cacheMatch(key, options).finally(() => reader.destroy());
}

/**
 * Searches one cache after another, as `caches.match` would let the oldest hide a newer answer: those
 * that the pipeline writes, the precache, then the rest from the newest. A page that is not the
 * request's own (`isStandIn`) may also be one that belongs to nobody.
 */
export async function findCopy(
  run: Run,
  key: Request,
  given: MultiCacheQueryOptions | undefined,
  isStandIn: boolean,
): Promise<Response | undefined> {
  const { handler, partition, written } = run;
  const named = given?.cacheName;
  const own = named ? [named] : written;
  // An expiration plugin would trim whatever cache it is shown.
  const reporters = run.options.plugins?.map((plugin) => ({
    storageDidFail: plugin.storageDidFail?.bind(plugin),
  }));

  async function report(error: unknown): Promise<undefined> {
    if (__DEV__) logger.warn('Could not list the caches for', key.url, error);
    await handler
      .runCallbacks('storageDidFail', { cacheName: '', error: error as Error, mode: 'read' })
      .catch(() => {});
  }

  async function search(cacheName: string): Promise<Response | undefined> {
    const options = { ignoreSearch: false, ignoreVary: false, ...given, cacheName };
    if (isPrecache(cacheName)) {
      const { url, method, integrity } = key;
      const file = new Request(precacheKeyFor(cacheName, url) ?? url, { method, integrity });
      return readAs(run, { partition: false, plugins: reporters }, file, options);
    }
    const isOwn = own.includes(cacheName);
    const plugins = isOwn ? run.options.plugins : reporters;
    const copy = await (isOwn
      ? handler.cacheMatch(key, options)
      : readAs(run, { partition, plugins }, key, options));
    if (copy || !isStandIn || !partition) return copy;
    return readAs(run, { partition: false, plugins }, key, options);
  }

  async function first(names: string[]): Promise<Response | undefined> {
    for (const name of names) {
      const copy = await search(name);
      if (copy) return copy;
    }
  }

  const copy = await first(own);
  if (copy || named) return copy;
  const all = (await (async () => caches.keys())().catch(report)) ?? [];
  const others = all.filter((name) => !own.includes(name)).reverse();
  return first([...others.filter(isPrecache), ...others.filter((name) => !isPrecache(name))]);
}
