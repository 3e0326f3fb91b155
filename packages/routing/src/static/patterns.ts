/* eslint-disable switchyard/within-floor -- Rules are built only for a browser with static routing, which has URLPattern. */
import { folderURL, normalURL } from '@switchyard/core/internal';
import { allOf, anyOf, type Condition } from './rule';

/** Text that a URL pattern takes literally. */
export const escape = (text: string): string => text.replace(/[+*?:{}()\\]/g, '\\$&');

/** What all spellings of a URL or a path share, short of the query. */
export const stemOf = (href: string): string => folderURL(normalURL(href)).split('?')[0]!;

/** A pattern for each way in which a path can go on from its stem. */
export const ENDINGS = '{/}?{/index.html}?{/}?';

/** A pattern's parts for one origin. Those left out match anything. */
export function originParts(origin: string): URLPatternInit {
  const { protocol, hostname, port } = new URL(origin);
  return { protocol: protocol.slice(0, -1), hostname: escape(hostname), port };
}

/** One URL. No pattern can tell it from the same with a bare `?` or `#`. */
export const urlParts = (url: URL): URLPatternInit => ({
  ...originParts(url.origin),
  username: escape(url.username),
  password: escape(url.password),
  pathname: escape(url.pathname),
  search: escape(url.search.slice(1)),
  hash: escape(url.hash.slice(1)),
});

function groupBy(urls: readonly string[], keyOf: (url: URL) => string): URL[][] {
  const groups = new Map<string, URL[]>();
  for (const href of new Set(urls)) {
    const url = new URL(href);
    const group = groups.get(keyOf(url)) ?? [];
    group.push(url);
    groups.set(keyOf(url), group);
  }
  return [...groups.values()];
}

/** The deepest folder that holds all of `paths`, without its last slash. */
function sharedFolder(paths: string[]): string {
  let folder = paths[0]!;
  do folder = folder.slice(0, folder.lastIndexOf('/'));
  while (folder && !paths.every((path) => path.startsWith(`${folder}/`)));
  return folder;
}

/** Keeps each pattern far below the size at which a browser's regular expressions give up. */
const PATHS_PER_PATTERN = 100;

/**
 * Patterns for these paths, and for several of them run together. Chromium compiles every pattern
 * anew for each page, so `{/a}?{/b}?` is far cheaper than a pattern for each path.
 */
function pathLists(all: string[], parts: URLPatternInit, ending = ''): URLPattern[] {
  const patterns: URLPattern[] = [];
  for (let start = 0; start < all.length; start += PATHS_PER_PATTERN) {
    const paths = all.slice(start, start + PATHS_PER_PATTERN);
    const folder = sharedFolder(paths);
    const choices = paths.map((path) => `{${escape(path.slice(folder.length))}}?`);
    const pathname = escape(folder) + choices.join('') + ending;
    patterns.push(new URLPattern({ ...parts, pathname }));
  }
  return patterns;
}

/** Patterns for at least these pages, with any ending and fragment, and any query unless `parts` has one. */
export const pagePatterns = (pages: readonly string[], parts?: URLPatternInit): URLPattern[] =>
  groupBy(pages, (url) => url.origin).flatMap((urls) => {
    const stems = new Set(urls.map((url) => stemOf(url.pathname)));
    return pathLists([...stems], { ...originParts(urls[0]!.origin), ...parts }, ENDINGS);
  });

/** A path's slashes, with a parameter for each name between them. */
const shapeOf = ({ pathname }: URL): string =>
  pathname.replace(
    /[^/]+/g,
    (_, offset: number) => `:p${pathname.slice(0, offset).split('/').length}`,
  );

/** Splits URLs into the groups that `exactly` takes, largest first. */
export const groupAlike = (urls: readonly string[]): URL[][] =>
  groupBy(urls, (url) => url.origin + shapeOf(url) + url.search + url.hash).sort(
    (one, other) => other.length - one.length,
  );

/** A GET for one of these URLs, which differ only in the names in their paths. */
export function exactly(urls: URL[], requestMode?: RequestMode): Condition {
  const common = { requestMethod: 'GET', ...(requestMode && { requestMode }) };
  // A fragment is a place in a page, or the route of an app that routes by it.
  const parts = { ...urlParts(urls[0]!), ...(requestMode && { hash: '*' }) };
  if (urls.length === 1) return { ...common, urlPattern: new URLPattern(parts) };
  const paths = urls.map((url) => url.pathname);
  return allOf([
    // Paths run together have more slashes than this, and their folder has fewer.
    { ...common, urlPattern: new URLPattern({ ...parts, pathname: shapeOf(urls[0]!) }) },
    anyOf(pathLists(paths, {}).map((urlPattern) => ({ urlPattern }))),
  ]);
}
