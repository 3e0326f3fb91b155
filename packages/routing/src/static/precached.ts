// Makes a precache ready for rules, and keeps it so.
import { ignore, sleep } from '@switchyard/core/internal';
import type { RouteDescription } from '../RouteDescription';
import type { CachedURLs } from './cachedRule';
import { MAX_CACHED_URLS } from './limits';
import { filesForRules } from './precachedFiles';
import { filesBesidePages, pagesForRules, planPageCopies } from './precachedPages';
import { staticFiles } from './staticFiles';
import { staticRouting } from './staticRouting';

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
  const copies = await planPageCopies(description);
  // Without room for the copies, the handler has the pages.
  const pages = (await pagesForRules(cacheName, copies, prepare).catch(ignore)) ?? [];
  const wanted = await filesBesidePages(urls, copies.cacheName, pages);
  const files = await filesForRules(cacheName, wanted.slice(0, MAX_CACHED_URLS), prepare);
  return [
    { cacheName, urls: files },
    { cacheName: copies.cacheName, urls: pages, mode: 'navigate' },
  ];
}

export function watchPrecaches(): void {
  staticFiles.pageCaches = async () =>
    (await Promise.all(precaches().map(planPageCopies))).map(({ cacheName }) => cacheName);
  staticFiles.restored = (cacheName, url) => filesForRules(cacheName, [url], true);
  staticFiles.restorePages = async () => {
    for (const description of precaches()) {
      const { cacheName } = description.cached ?? {};
      if (!cacheName) continue;
      await pagesForRules(cacheName, await planPageCopies(description), true);
    }
  };
}
