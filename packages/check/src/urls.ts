/** A URL without its origin, which is how messages name a page or a file. */
export function pathOf(url: string): string {
  const { pathname, search, hash } = new URL(url);
  return pathname + search + hash;
}

/** Workbox and Switchyard keep a file's revision in the query of its cache key. */
export function withoutRevision(key: string): string {
  const url = new URL(key);
  const names = [...url.searchParams.keys()];
  for (const name of names.filter((each) => /^__\w+__$/.test(each))) url.searchParams.delete(name);
  return url.href;
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** In a pattern, `*` stands for any text. A path also covers what is below it, with any query. */
export function matcher(patterns: readonly string[]): (url: string) => boolean {
  const expressions = patterns.map((pattern) => {
    const path = decoded(pattern.replace(/^https?:\/\/[^/]*/, ''));
    const text = path.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*');
    return new RegExp(`^${text}${path.endsWith('/') ? '' : '(?:$|[/?#])'}`);
  });
  return (url) => expressions.some((expression) => expression.test(decoded(pathOf(url))));
}

/** `/about`, `/about/`, `/about.html` and `/about/index.html` are variants of one URL. */
export const stem = ({ pathname }: URL): string =>
  decoded(pathname).replace(/(\/index)?\.html$|\/$/, '');
