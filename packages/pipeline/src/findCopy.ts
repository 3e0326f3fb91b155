import { cacheNames, claimedCaches, precacheKeyFor } from '@switchyard/core';
import { discard, ignore } from '@switchyard/core/internal';
import { isPageCache } from '@switchyard/routing/internal';
import { cacheRead, RequestContext, selectsAnother } from '@switchyard/strategies/internal';
import { type Run, type Running } from './Context';

interface Search {
  key: Request;
  options: MultiCacheQueryOptions;
  /** It is for another page than the request's own, which may also be one that belongs to nobody. */
  isStandIn: boolean;
  isLastResort: boolean;
}

const isPrecache = (name: string): boolean =>
  name === cacheNames.precache || claimedCaches().get(name) === 'precache';

/** Reads with other settings than the run's: as nobody, or with plugins that only hear of trouble. */
async function readAs(
  { requestContext: outer, plugins }: Run,
  { isPublic, isOwn }: { isPublic: boolean; isOwn: boolean },
  key: Request,
  query: MultiCacheQueryOptions,
): Promise<Response | undefined> {
  // An expiration plugin would trim whatever cache it is shown.
  const shown = isOwn
    ? plugins
    : plugins.map((plugin) => ({ storageDidFail: plugin.storageDidFail?.bind(plugin) }));
  const partition = isPublic ? false : undefined;
  const requestContext = new RequestContext(
    outer.hooks.call,
    { ...outer.options, partition },
    shown,
    outer,
  );
  return cacheRead(requestContext, key, query).finally(() => requestContext.close());
}

async function searchIn(
  run: Run,
  { key, options, isStandIn, isLastResort }: Search,
  cacheName: string,
  isOwn: boolean,
): Promise<Response | undefined> {
  const query = { ignoreSearch: false, ignoreVary: false, ...options, cacheName };
  if (isPrecache(cacheName)) {
    const { url, method, integrity } = key;
    const file = new Request(precacheKeyFor(cacheName, url) ?? url, { method, integrity });
    const reader = { isPublic: true, isOwn: false };
    const copy = await readAs(run, reader, file, { ...query, ignoreVary: true });
    return copy && selectsAnother(key, copy) ? undefined : copy;
  }
  const copy = await (isOwn
    ? cacheRead(run.requestContext, key, query, isLastResort)
    : readAs(run, { isPublic: false, isOwn }, key, query));
  const { options: settings, user } = run.requestContext;
  if (copy || !isStandIn || !(settings.partition || (await user?.catch(ignore)))) return copy;
  return readAs(run, { isPublic: true, isOwn }, key, query);
}

async function listCaches({ requestContext }: Run): Promise<string[]> {
  try {
    return await caches.keys();
  } catch (error) {
    await requestContext.hooks.storageFailed('read', '', error);
    return [];
  }
}

/**
 * Searches one cache after another, as `caches.match` would let the oldest hide a newer answer: those
 * that the pipeline writes, the precache, then the rest from the newest.
 */
async function findCopy(run: Run, search: Search): Promise<Response | undefined> {
  const named = search.options.cacheName;
  const own = named ? [named] : run.written;

  async function first(names: string[]): Promise<Response | undefined> {
    for (const name of names) {
      const copy = await searchIn(run, search, name, own.includes(name));
      if (copy) return copy;
    }
  }

  const copy = await first(own);
  if (copy || named) return copy;
  const all = await listCaches(run);
  // A cache of pages may be a waiting release's.
  const others = all.filter((name) => !own.includes(name) && !isPageCache(name)).reverse();
  return first([...others.filter(isPrecache), ...others.filter((name) => !isPrecache(name))]);
}

/** Gives the context the stored copy of its request, or of `other`, unless it has a better answer. */
export async function takeCopy(
  context: Running,
  other: Request | undefined,
  options: MultiCacheQueryOptions,
): Promise<void> {
  const { answer } = context;
  if (answer && !answer.isLastResort) return;
  const key = other ?? context.request;
  const isLastResort = context.hasFailed || !!answer;
  const response = await findCopy(context.run, { key, options, isStandIn: !!other, isLastResort });
  if (response) {
    discard(answer?.response);
    context.answer = { response, copyOf: key };
  } else if (!other) context.missed = options;
}
