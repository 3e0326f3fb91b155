// Comparing URLs.

/** Cache Storage ignores a URL's fragment. */
export const withoutFragment = (url: string): string => url.replace(/#.*/, '');

/** `delimiters` mean something else when escaped, so their escapes stay. */
function normalEscapes(text: string, delimiters: string): string {
  // A stray `%` is taken along with the escape after it, or decoding that could spell a new one.
  return text.replace(/%(?:[\da-f]?%)*[\da-f]{0,2}/gi, (escape) => {
    const character = String.fromCharCode(escape.length === 3 ? parseInt(escape.slice(1), 16) : 0);
    const isPlain = /[!-~]/.test(character) && !delimiters.includes(character);
    return isPlain ? character : escape.toUpperCase();
  });
}

/**
 * One text for all spellings of a URL that name the same resource: no fragment, no empty query, and
 * each escape written one way. Takes a URL, or its path and query, as `URL` spells them. The result
 * is for comparing, not for fetching or storing.
 */
export function normalURL(href: string): string {
  if (!href.includes('%') && !href.includes('#') && !href.endsWith('?')) return href;
  const [, path, query] = /([^?#]*)(\?[^#]+)?/.exec(href)!;
  return normalEscapes(path!, '/?#%;\\') + normalEscapes(query ?? '', '/?#%;&=+');
}

/**
 * Goes on from `normalURL`: one text for `/docs`, `/docs/` and `/docs/index.html`. A server may tell
 * these apart, so a match in this form should give way to one in the normal form.
 */
export const folderURL = (normal: string): string =>
  normal.replace(/^([^?]*?)(?:\/|\/index\.html)?(?=\?|$)/, '$1');
