import { ENDINGS, escape, stemOf } from './patterns';

/** Pathnames for `URLPattern`, to be matched in any letter case. */
export interface Translation {
  pathnames: string[];
  /** If not, they match more than the original does. */
  isExact: boolean;
  /** For at least those paths and their other spellings, as far as these have no `%`. */
  respellings: string[];
}

// A flat path is text in which these stand for `:name` and `*name`. A URL's path cannot hold them.
const PARAM = '\0';
const WILDCARD = '\x01';

/** Each way to read a path-to-regexp pattern, with and without its optional groups. */
function flatten(pattern: string): string[] {
  const tokens = pattern.matchAll(
    /\\(.)|([:*])(?:"(?:\\.|[^"\\])*"|[$\u200c\u200d\p{ID_Continue}]+)|./gsu,
  );
  const readGroup = (): string[] => {
    let paths = [''];
    for (let next = tokens.next(); !next.done && next.value[0] !== '}'; next = tokens.next()) {
      const [token, escaped, sigil] = next.value;
      const text = sigil ? (sigil === ':' ? PARAM : WILDCARD) : encode(escaped ?? token);
      const endings = token === '{' ? [...readGroup(), ''] : [text];
      paths = paths.flatMap((path) => endings.map((ending) => path + ending));
    }
    return paths;
  };
  return readGroup();
}

/** A character as this browser spells it in a request's path. */
function encode(character: string): string {
  const url = new URL('https://host');
  url.pathname = `/_${character}_`;
  return url.pathname.slice(2, -1);
}

/** `URLPattern` resolves `/.` and `/..` at the end of any piece of text, even before a parameter. */
const hasDotSegment = (text: string): boolean => /\/(\.|%2e){1,2}(\/|$)/i.test(text);

function withParams(path: string): string {
  let params = 0;
  return escape(path).replaceAll(PARAM, () => `{:p${params++}}`);
}

/** Says in `URLPattern`'s syntax what an `ExpressRoute` path matches. Absent if that cannot be done. */
export function translatePath(pattern: string): Translation | undefined {
  const pathnames: string[] = [];
  const respellings: string[] = [];
  let isExact = true;
  for (const path of flatten(pattern)) {
    const texts = path.replaceAll(WILDCARD, PARAM).split(PARAM);
    if (texts.some(hasDotSegment)) return;
    // path-to-regexp does not backtrack between two wildcards, or two parameters in one segment.
    const isSimple =
      path.split(WILDCARD).length < 3 && texts.slice(1, -1).every((text) => text.includes('/'));
    isExact &&= isSimple;
    const pathname = withParams(path) + (path.endsWith('/') ? '' : '{/}?');
    // A wildcard takes at least one character, a slash or another, while `*` also takes none.
    const wildcards = isSimple ? ['{:first}{*}', '/{*}'] : ['{*}'];
    pathnames.push(...wildcards.map((wildcard) => pathname.replaceAll(WILDCARD, wildcard)));
    const stem = withParams(stemOf(path)).replaceAll(WILDCARD, '{*}');
    respellings.push(stem + ENDINGS);
  }
  return { pathnames: [...new Set(pathnames)], isExact, respellings: [...new Set(respellings)] };
}

export function translatePrefix(prefix: string): Translation | undefined {
  if (hasDotSegment(prefix)) return;
  // Only the route's own function knows whether it takes other spellings.
  const pathnames = [`${escape(prefix)}{*}`];
  return { pathnames, isExact: true, respellings: pathnames };
}
