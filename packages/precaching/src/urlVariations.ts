import { normalURL, withoutFragment } from '@switchyard/core/internal';

export type urlManipulation = (options: { url: URL }) => URL[];

export interface URLOptions {
  /** Query parameters that play no part in matching. The default is `[/^utm_/, /^fbclid$/]`. */
  ignoreURLParametersMatching?: RegExp[] | undefined;
  /** The file that answers a URL that ends in `/`. The default is `index.html`. */
  directoryIndex?: string | null | undefined;
  /** Whether `/about.html` answers `/about`. The default is `true`. */
  cleanURLs?: boolean | undefined;
  /** Gives further URLs to look for. */
  urlManipulation?: urlManipulation | undefined;
}

/** The index file's name as a URL spells it, or nothing. */
const indexOf = ({ directoryIndex = 'index.html' }: URLOptions): string =>
  directoryIndex ? new URL(`x://x/${directoryIndex}`).pathname.slice(1) : '';

/** The manifest URLs that could answer `href`, best first. */
export function* urlVariations(href: string, options: URLOptions): Generator<string> {
  const { ignoreURLParametersMatching = [/^utm_/, /^fbclid$/], cleanURLs = true } = options;
  yield withoutFragment(href);
  const url = new URL(withoutFragment(href));
  for (const name of url.search ? [...url.searchParams.keys()] : []) {
    // Unlike `test`, `search` keeps no state in a global RegExp.
    if (ignoreURLParametersMatching?.some((pattern) => name.search(pattern) >= 0))
      url.searchParams.delete(name);
  }
  const { search } = url;
  const page = url.origin + url.pathname;
  const index = indexOf(options);
  yield url.href;
  if (index && page.endsWith('/')) yield page + index + search;
  if (cleanURLs) yield `${page}.html${search}`;
  for (const other of options.urlManipulation?.({ url }) ?? []) yield withoutFragment(other.href);
  if (index && page.endsWith(`/${index}`)) yield page.slice(0, -index.length) + search;
}

/** The same URL with a trailing slash if it has none, and otherwise without. A file's name takes none. */
export function withOtherSlash(href: string): string | undefined {
  const url = new URL(href);
  const { pathname } = url;
  if (/^\/$|\.[a-z]\w*\/$/i.test(pathname)) return undefined;
  url.pathname = pathname.endsWith('/') ? pathname.slice(0, -1) : `${pathname}/`;
  return url.href;
}

/** The reverse: each URL, less its query, that may be answered with one of `urls`, if that can be told. */
export function pagesOf(urls: readonly string[], options: URLOptions): string[] | undefined {
  const { cleanURLs = true, directoryIndex, urlManipulation } = options;
  if (urlManipulation || /\.\.|%2e/i.test(directoryIndex || '')) return undefined;
  const index = indexOf(options);
  const pages = new Set<string>();
  for (const url of urls) {
    const page = url.replace(/\?.*/, '');
    const spellings = [page, normalURL(page)];
    if (index && page.endsWith(`/${index}`)) spellings.push(page.slice(0, -index.length));
    if (index && page.endsWith('/')) spellings.push(page + index);
    if (cleanURLs && page.endsWith('.html')) spellings.push(page.slice(0, -'.html'.length));
    for (const spelling of spellings) {
      pages.add(spelling);
      const other = withOtherSlash(spelling);
      if (other && withOtherSlash(other)) pages.add(other);
    }
  }
  return [...pages];
}
