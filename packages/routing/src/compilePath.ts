import { assert, SwitchyardError } from '@switchyard/core';
import { folderURL, normalURL } from '@switchyard/core/internal';
import { match, parse } from 'path-to-regexp';
import type { RouteDescription } from './RouteDescription';
import { normalOf, respelled } from './matching';

type Params = Partial<Record<string, string | string[]>>;

export interface CompiledPath {
  test(url: URL): Params | false;
  description: RouteDescription;
}

function decode(text: string): string {
  if (!text.includes('%')) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Spells literal text as this browser spells it in a request's path; engines differ on `|` and `^`. */
function encodePath(text: string): string {
  const url = new URL('https://host');
  return text.replace(/[^\w/.%-]+/g, (characters) => {
    url.pathname = `/_${characters}_`;
    return url.pathname.slice(2, -1);
  });
}

const encodeNormal = (text: string): string => normalURL(encodePath(text));

/** What a folder's path must end with to fit `pattern`, if that needs an ending. */
function endingOf(pattern: string): string | undefined {
  if (pattern.endsWith('/index.html')) return '/index.html';
  if (/\/([{}]|$)/.test(pattern)) return '/';
}

/** Today's spelling for an Express 4 path. */
function respell(path: string): string {
  return path
    .replace(/^\*$/, '/*')
    .replace(/(:\w+)\([^)]*\)/g, '$1')
    .replace(/\(\.\*\)/g, '*')
    .replace(/([/.]):(\w+)\?/g, '{$1:$2}')
    .replace(/\/:(\w+)\*/g, '{/*$1}')
    .replace(/\/:(\w+)\+/g, '/*$1')
    .replace(/\*(?![\w"])/g, '{*rest}');
}

function invalidPath(path: string, pattern: string, cause: unknown): SwitchyardError {
  const spelling = respell(pattern);
  const use = spelling === pattern ? undefined : path.slice(0, -pattern.length) + spelling;
  return new SwitchyardError(
    'invalid-path',
    { path, use },
    __DEV__ &&
      (use
        ? `ExpressRoute: "${path}" is an Express 4 spelling. Write "${use}". To limit what a parameter holds, use RegExpRoute.`
        : `ExpressRoute: cannot read "${path}". Put a backslash before any of ()[]?+!:* meant as text; a query cannot be matched. (${String(cause)})`),
  );
}

/** Reads `/path` (this origin) or `https://host:port/path`. */
export function compilePath(path: string): CompiledPath {
  const [, base, rest] =
    /^(https?:\/\/(?:[^/:*{}[\]]+|\[[\da-f:.]+\])(?::\d+)?)?((?:\{?\/|\*).*)?$/is.exec(path) ?? [];
  assert(
    typeof path === 'string' && (base || rest),
    'invalid-path',
    __DEV__ &&
      `ExpressRoute: "${path}" must start with "/" or with a whole origin such as "https://host".`,
    { path },
  );
  const pattern = rest ?? '/';
  try {
    const { origin } = base ? new URL(base) : location;
    const matchSpelled = match<Params>(pattern, { decode, encodePath });
    const parsed = parse(pattern, { encodePath: encodeNormal });
    const hasEscapes = /[^\w/.:*{}-]/.test(pattern);
    const matchNormal = hasEscapes ? match<Params>(parsed, { decode }) : matchSpelled;
    const ending = endingOf(pattern);

    const respellings = (pathname: string): string[] => {
      const normal = normalOf(pathname);
      const paths = hasEscapes || normal !== pathname ? [normal] : [];
      if (ending || normal.endsWith('/index.html')) paths.push(folderURL(normal) + (ending ?? '/'));
      return paths;
    };
    const root = `${origin}/`;
    // Browsers work `origin` out anew each time.
    const isOnOrigin = (url: URL): boolean => url.href.startsWith(root) || url.origin === origin;
    const [first] = parsed.tokens;
    const prefix = first?.type === 'text' ? first.value : '';
    return {
      test(url) {
        const { pathname } = url;
        const found = matchSpelled(pathname);
        if (found) return isOnOrigin(url) && found.params;
        for (const other of respellings(pathname)) {
          const near = isOnOrigin(url) && matchNormal(other);
          if (near) return respelled(near.params, origin + other + url.search);
        }
        return false;
      },
      description: {
        exact: true,
        origin,
        pathPattern: pattern,
        pathPrefix: (ending ? folderURL(prefix) : prefix).toLowerCase(),
      },
    };
  } catch (error) {
    throw invalidPath(path, pattern, error);
  }
}
