import { withoutFragment } from '@switchyard/core/internal';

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

const INDEX = 'index.html';

function withSuffix(url: URL, suffix: string): string {
  const longer = new URL(url);
  longer.pathname += suffix;
  return longer.href;
}

/** The manifest URLs that could answer `href`, best first. */
export function* urlVariations(
  href: string,
  {
    ignoreURLParametersMatching = [/^utm_/, /^fbclid$/],
    directoryIndex = INDEX,
    cleanURLs = true,
    urlManipulation,
  }: URLOptions,
): Generator<string> {
  yield withoutFragment(href);
  const url = new URL(withoutFragment(href));
  for (const name of [...url.searchParams.keys()]) {
    // Unlike `test`, `search` keeps no state in a global RegExp.
    if (ignoreURLParametersMatching?.some((pattern) => name.search(pattern) >= 0))
      url.searchParams.delete(name);
  }
  yield url.href;
  if (directoryIndex && url.pathname.endsWith('/')) yield withSuffix(url, directoryIndex);
  if (cleanURLs) yield withSuffix(url, '.html');
  for (const other of urlManipulation?.({ url }) ?? []) yield withoutFragment(other.href);
}

/** The reverse: each URL, less its query, that has one of `urls` among its variations, if that can be told. */
export function pagesOf(
  urls: readonly string[],
  { directoryIndex = INDEX, cleanURLs = true, urlManipulation }: URLOptions,
): string[] | undefined {
  if (urlManipulation || /\.\.|%2e/i.test(directoryIndex || '')) return;
  const root = new URL('/', location.href);
  const index = directoryIndex && withSuffix(root, directoryIndex).slice(root.href.length);
  const pages = new Set<string>();
  for (const url of urls) {
    const page = url.replace(/\?.*/, '');
    pages.add(page);
    if (index && page.endsWith(`/${index}`)) pages.add(page.slice(0, -index.length));
    if (cleanURLs && page.endsWith('.html')) pages.add(page.slice(0, -'.html'.length));
  }
  return [...pages];
}
