// A rule finds an entry under the request's exact URL, and a page is precached under its revision. So
// each release has copies of its pages, in a cache whose name only its own rules know.
import { digest, isHTML, mayStore, withoutVary } from '@switchyard/core/internal';
import type { RouteDescription } from '../RouteDescription';
import { FILES_BESIDE_PAGES, MAX_PAGES } from './limits';
import { hasVary } from './precachedFiles';
import { pageCacheName } from './pageCaches';

declare const self: ServiceWorkerGlobalScope;

export interface PageCopies {
  cacheName: string;
  /** The key in the precache, for each URL that is to have a copy. */
  keys: [url: string, key: string][];
}

/** The shortest URLs go first, as those that visitors enter by. */
export async function planPageCopies({ release }: RouteDescription): Promise<PageCopies> {
  const keys = (release?.pages() ?? [])
    .filter(([url]) => url.startsWith(self.registration.scope) && !url.endsWith('/index'))
    .sort(([one], [other]) => one.length - other.length)
    .slice(0, MAX_PAGES);
  const hash = await digest(256, new TextEncoder().encode(JSON.stringify(keys)));
  return { cacheName: pageCacheName(hash.replace(/\W/g, '').slice(0, 12)), keys };
}

/** Of many files, those that the pages name, and as many others as cost a page's load next to nothing. */
export async function filesBesidePages(
  files: readonly string[],
  cacheName: string,
  pages: readonly string[],
): Promise<readonly string[]> {
  if (pages.length === 0 || files.length <= FILES_BESIDE_PAGES) return files;
  const texts = await Promise.all(
    pages.map(async (url) => (await caches.match(url, { cacheName }))?.text()),
  );
  const names = new Set(texts.flatMap((text) => text?.match(/[^\s"'<>()=/?#]+/g) ?? []));
  const isNamed = (url: string): boolean => names.has(url.replace(/\?.*|.*\//g, ''));
  const named = files.filter(isNamed);
  const others = files.filter((url) => !isNamed(url));
  return [...named, ...others].slice(0, Math.max(named.length, FILES_BESIDE_PAGES));
}

/** Copies a page from the precache, and says whether it is one that a rule can answer with. */
async function copyPage(
  precacheName: string,
  cacheName: string,
  [url, key]: [string, string],
): Promise<boolean> {
  const page = await caches.match(key, { cacheName: precacheName, ignoreVary: true });
  if (!page || !page.ok || page.redirected || !isHTML(page)) return false;
  await mayStore();
  await (await caches.open(cacheName)).put(url, hasVary(page) ? withoutVary(page) : page);
  return true;
}

/** The URLs that have a copy. With `prepare`, those that lack one get it from the precache. */
export async function pagesForRules(
  precacheName: string,
  { cacheName, keys }: PageCopies,
  prepare: boolean,
): Promise<string[]> {
  const urlIfCopied = async (page: [string, string]): Promise<string[]> =>
    (await caches.match(page[0], { cacheName })) ||
    (prepare && (await copyPage(precacheName, cacheName, page)))
      ? [page[0]]
      : [];
  return (await Promise.all(keys.map(urlIfCopied))).flat();
}

/** Replaces the copies that there are of the page under `key`, which has been stored anew. */
export async function refreshCopies(
  precacheName: string,
  { cacheName, keys }: PageCopies,
  key: string,
): Promise<void> {
  for (const page of keys) {
    if (page[1] === key && (await caches.match(page[0], { cacheName })))
      await copyPage(precacheName, cacheName, page);
  }
}
