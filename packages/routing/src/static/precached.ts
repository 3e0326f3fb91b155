// Makes a precache ready for rules, and keeps it so.
import { ignore, settle, sleep } from '@switchyard/core/internal';
import type { RouteDescription } from '../RouteDescription';
import type { CachedURLs } from './cachedRule';
import { MAX_CACHED_URLS } from './limits';
import { filesForRules } from './precachedFiles';
import { filesBesidePages, pagesForRules, planPageCopies, refreshCopies } from './precachedPages';
import { deletePageCaches } from './pageCaches';
import { staticRouting } from './staticRouting';

declare const self: ServiceWorkerGlobalScope;

export const precaches = (): RouteDescription[] =>
  [...staticRouting.compiled]
    .flatMap(({ routes }) => routes.get('GET') ?? [])
    .flatMap(({ description }) => (description?.release ? description : []));

/** Resolves once the precaches that this install event fills have ended, well or not. */
export async function precachesInstalled(): Promise<void> {
  // Their listeners may come after ours.
  await sleep(0);
  await Promise.all(precaches().map(({ release }) => release?.installed()));
}

/** Narrows a precache's URLs to those that a rule may answer, and adds its pages. */
export async function surveyPrecache(
  description: RouteDescription,
  prepare: boolean,
): Promise<CachedURLs[] | undefined> {
  if (!description.release || !description.cached) return;
  const { cacheName, urls } = description.cached;
  const { isSuspect } = description.release;
  const copies = await planPageCopies(description);
  copies.keys = copies.keys.filter(([, key]) => !isSuspect(key));
  // Without room for the copies, the handler has the pages.
  const pages = (await pagesForRules(cacheName, copies, prepare).catch(ignore)) ?? [];
  const wanted = await filesBesidePages(urls, copies.cacheName, pages);
  const files = await filesForRules(cacheName, wanted.slice(0, MAX_CACHED_URLS), prepare);
  return [
    { cacheName, urls: files },
    { cacheName: copies.cacheName, urls: pages, mode: 'navigate' },
  ];
}

/** Keeps the precaches as their rules need them, and deletes the page copies of other releases. */
export function watchPrecaches(): void {
  // At the end of the first run, when the routes are registered.
  queueMicrotask(() => {
    for (const description of precaches()) {
      const cacheName = (): string | undefined => description.cached?.cacheName;
      description.release!.keepUp({
        async fileStored(url, key) {
          const name = cacheName();
          if (name && url === key) await filesForRules(name, [url], true);
          else if (name && /(\/[^./?]*|\.html?)$/.test(url))
            await refreshCopies(name, await planPageCopies(description), key);
        },
        restorePages: async () =>
          cacheName() && pagesForRules(cacheName()!, await planPageCopies(description), true),
        pageCache: async () => (await planPageCopies(description)).cacheName,
      });
    }
  });
  self.addEventListener('activate', (event) => event.waitUntil(settle(deleteOthersPages)));
}

async function deleteOthersPages(): Promise<void> {
  const plans = await Promise.all(precaches().map(planPageCopies));
  // A later release has copies of its own by now. Its activation cleans up.
  if (self.registration.installing ?? self.registration.waiting) return;
  await deletePageCaches(plans.map(({ cacheName }) => cacheName));
}
