import type { RouteMatchCallbackOptions } from '@switchyard/core';
import { ignore, normalURL } from '@switchyard/core/internal';
import { rewound } from '../matching';
import type { Route } from '../Route';
import type { RouteDescription } from '../RouteDescription';
import { stemOf } from './patterns';

/** What a matcher returns, or why that counts as no match. Unlike the router, this reports nothing. */
function attempt(
  route: Route,
  options: RouteMatchCallbackOptions,
): { result?: unknown; fault?: string } {
  try {
    const result = route.match(options) as Promise<unknown> | undefined;
    if (typeof result?.then !== 'function') return { result };
    result.then(undefined, ignore);
    return { fault: 'Its matcher returns a promise, which counts as no match.' };
  } catch (error) {
    return { fault: `Its matcher threw ${String(error)}` };
  }
}

export const matchQuietly = (route: Route, options: RouteMatchCallbackOptions): unknown =>
  attempt(route, options).result;

const fits = (regExp: RegExp, text: string): boolean => rewound(regExp).exec(text) !== null;

const otherSlash = (path: string): string => (path.endsWith('/') ? path.slice(0, -1) : `${path}/`);

function decoded(text: string): string {
  try {
    return decodeURI(text);
  } catch {
    return text;
  }
}

/** The slips that any RegExp can have. `start` and `query` make up the text that it was tested on. */
function textTrap(regExp: RegExp, start: string, query: string): string | undefined {
  const text = start + query;
  if (query && fits(regExp, start))
    return `The query "${query}" is tested too. In place of "$" write "(\\?|$)".`;
  if (!regExp.ignoreCase && fits(new RegExp(regExp.source, `${regExp.flags}i`), text))
    return 'It fits only in another letter case. Add the "i" flag.';
  if (fits(regExp, decoded(text)))
    return `It is tested on escaped text, "${text}". Write those escapes, or use an ExpressRoute.`;
  if (fits(regExp, otherSlash(start) + query))
    return 'Only a trailing slash differs. Write "\\/?" there, or use an ExpressRoute.';
}

function regExpTrap(regExp: RegExp, part: string | undefined, url: URL): string | undefined {
  const { origin, pathname, search, hash } = url;
  const whole = origin + pathname + search;
  if (part && part !== 'href') {
    if (fits(regExp, whole))
      return `It is tested on the ${part} alone. Leave out "urlMatchProperty".`;
    return part === 'pathname' ? textTrap(regExp, pathname, '') : undefined;
  }
  if (!part && origin !== location.origin && fits(regExp, whole))
    return `A URL of another origin must match from its first character. Start the RegExp with ${origin}, or pass {urlMatchProperty: 'pathname'} to a RegExpRoute.`;
  if (hash && fits(regExp, url.href))
    return `It fits only with the fragment "${hash}", which a RegExp sees only if it has a "#". Write one.`;
  const slip = textTrap(regExp, origin + pathname, search);
  if (slip) return slip;
  if (fits(regExp, pathname) || fits(regExp, pathname + search))
    return `It fits the path, but is tested on the whole URL, ${whole}. Leave out the "^", or pass {urlMatchProperty: 'pathname'} to a RegExpRoute.`;
}

function stringTrap(href: string, url: URL): string | undefined {
  const named = new URL(href);
  const [own, asked] = [stemOf(named.pathname), stemOf(url.pathname)];
  const express = (path: string): string =>
    `use new ExpressRoute('${named.origin === location.origin ? '' : named.origin}${path}', handler)`;
  if (named.origin !== url.origin)
    return own === asked
      ? `It names ${named.origin}. For ${url.origin}, give the whole URL.`
      : undefined;
  const sigil = own.search(/\/:|\*/);
  if (sigil >= 0 && asked.startsWith(own.slice(0, sigil).replace(/\/$/, '')))
    return `A string is one exact URL, not a pattern. For a pattern ${express(own.replace(/\*(?!\w)/, '{*rest}'))}.`;
  if (own === asked) {
    if (normalURL(named.search) !== normalURL(url.search))
      return `A string is one exact URL, query included. For any query ${express(own || '/')}.`;
    if (named.hash && named.hash !== url.hash)
      return `It names the fragment "${named.hash}". Leave that out.`;
    return `Only a GET is taken with another ending. For both ${express(own || '/')}.`;
  }
  if (own.toLowerCase() === asked.toLowerCase())
    return `It fits only in another letter case. For any case ${express(own)}.`;
  if (own && asked.startsWith(`${own}/`))
    return `A string is one exact URL, not a prefix. For all below it ${express(`${own}{/*rest}`)}.`;
}

function pathTrap(
  route: Route,
  origin: string,
  options: RouteMatchCallbackOptions,
): string | undefined {
  const { url } = options;
  const takes = (path: string): unknown =>
    matchQuietly(route, { ...options, url: new URL(origin + path) });
  if (origin !== url.origin)
    return takes(url.pathname)
      ? `The path fits. Put ${url.origin} before it for that origin.`
      : undefined;
  const stem = stemOf(url.pathname);
  if (takes(`${stem}/x`))
    return 'It needs one more segment. To make that optional, put it in braces, as in "{/:id}" or "{/*rest}".';
  const folders = [...stem.matchAll(/(?!^)\//g)].map(({ index }) => stem.slice(0, index));
  const folder = folders.find(takes);
  if (folder) return `It fits ${folder}, and nothing below. End it with "{/*rest}" for that.`;
}

function listMismatch({ allowlist = [], denylist = [] }: RouteDescription, url: URL): string {
  const path = url.pathname + url.search;
  const denying = [...denylist].find((each) => fits(each, path) || fits(each, normalURL(path)));
  if (denying) return `The denylist has ${denying}.`;
  const trapOf = (regExp: RegExp): string | undefined =>
    fits(regExp, url.origin + path)
      ? 'It is tested on the path and query. Leave the origin out.'
      : textTrap(regExp, url.pathname, url.search);
  const near = allowlist.find(trapOf);
  return `Nothing in the allowlist fits.${near ? ` ${near} nearly does. ${trapOf(near)}` : ''}`;
}

/** Why the router passes a route over, with the trap and its fix where the pattern nearly fits. */
export function mismatch(
  route: Route,
  description: RouteDescription,
  options: RouteMatchCallbackOptions,
): string {
  const { result, fault } = attempt(route, options);
  if (fault) return fault;
  if (result)
    return 'It matches another spelling of the URL, and a later route is closer to this one.';

  const { url, request } = options;
  const { mode, origin, href, pathPattern, regExp, regExpPart, pages, denylist } = description;
  const say = (why: string, trap: string | undefined): string => (trap ? `${why} ${trap}` : why);
  if (mode && mode !== request.mode) return `The request's mode is not "${mode}".`;
  const trap = origin && pathPattern && pathTrap(route, origin, options);
  if (origin && origin !== url.origin) return say(`The origin is not ${origin}.`, trap);
  if (pathPattern) return say('The path does not fit.', trap);
  if (pages) return 'The URL is not precached.';
  if (href) return say('The URL does not fit.', stringTrap(href, url));
  if (regExp) return say('The URL does not fit.', regExpTrap(regExp, regExpPart, url));
  return denylist ? listMismatch(description, url) : 'Its matcher said no.';
}

/** What to add, with a space ahead, where a declared rule's pattern nearly fits. */
export function ruleHint(pattern: URLPattern, href: string): string {
  const { origin, pathname, search } = new URL(href);
  if (pattern.test(origin + otherSlash(pathname) + search))
    return ' Only a trailing slash differs. Write "{/}?" for it, and "{/*}?" in place of "/*".';
  if (pattern.test(normalURL(href)))
    return ' A declared pattern takes escapes as they are spelled. Add this spelling, or use an ExpressRoute.';
  if (origin !== location.origin && pattern.test(location.origin + pathname + search))
    return ` The path fits, but the pattern is for the worker's origin. Put ${origin} before it.`;
  const folder = new URL('.', location.href).href;
  if (origin === location.origin && pattern.test(folder + pathname.slice(1) + search))
    return ` It is relative to the worker's script, in ${folder}. Start it with "/".`;
  return '';
}
