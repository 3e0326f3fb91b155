// Which route gets a request, and how routes tell the spellings of one URL apart.
import { logger, SwitchyardError, type RouteMatchCallbackOptions } from '@switchyard/core';
import { ignore, normalURL } from '@switchyard/core/internal';
import type { Route } from './Route';

export interface Choice {
  route: Route;
  /** What its matcher returned. */
  result: object;
  /** The route names the URL with another ending: with or without `/` or `/index.html`. */
  isGuess?: true;
}

/**
 * The first route that matches the URL as it is spelled. An earlier one that names the same resource
 * in another spelling goes ahead, unless the later one tells the two apart. A guess comes last.
 */
export function pickRoute(
  routes: readonly Route[],
  options: RouteMatchCallbackOptions,
  match: (route: Route, options: RouteMatchCallbackOptions) => unknown,
): Choice | undefined {
  let same: Choice | undefined;
  let guess: Choice | undefined;
  for (const route of routes) {
    const result = match(route, options) as object | undefined;
    if (!result) continue;
    const named = namedSpellings.get(result);
    if (!named) {
      const other =
        same && match(route, { ...options, url: new URL(namedSpellings.get(same.result)!) });
      return other && !namedSpellings.has(other) ? same : { route, result };
    }
    if (normalURL(named) === normalURL(options.url.href)) same ??= { route, result };
    else guess ??= { route, result, isGuess: true };
  }
  return same ?? guess;
}

function redirectsTo(url: URL, { headers }: Response): boolean {
  const location = headers.get('location');
  return !!location && normalURL(new URL(location, url).href) === normalURL(url.href);
}

/**
 * The answer of a route that took `url` on a guess, or else `unrouted`'s. The route's handler may know
 * only the URL that it names, or be there to redirect to this one.
 */
export const orUnrouted = (
  answer: Promise<Response>,
  url: URL,
  unrouted: () => Promise<Response>,
): Promise<Response> => answer.then((own) => (redirectsTo(url, own) ? unrouted() : own), unrouted);

/** What a route's matcher returns. One that throws or returns a promise is reported and matches nothing. */
export function tryMatch(route: Route, options: RouteMatchCallbackOptions): unknown {
  try {
    const result = route.match(options) as Promise<unknown> | undefined;
    if (typeof result?.then !== 'function') return result;
    result.then(undefined, ignore);
    throw new SwitchyardError(
      'async-matcher',
      undefined,
      __DEV__ &&
        'A matcher must answer at once, but this one returned a promise. Remove "async" and decide the rest in the handler.',
    );
  } catch (cause) {
    const error = new SwitchyardError(
      'matcher-failed',
      { url: options.url.href, cause: String(cause) },
      __DEV__ &&
        `The route with the matcher ${String(route.match)} was skipped for ${options.url.href}. ${String(cause)}`,
    );
    if (__DEV__) logger.error(error);
    reportError(error);
  }
}

const last = { text: '', normal: '' };

/** `normalURL` for matchers, which ask about the same URL one after another. */
export function normalOf(text: string): string {
  if (text !== last.text) {
    last.text = text;
    last.normal = normalURL(text);
  }
  return last.normal;
}

/**
 * For each result of a matcher that took a URL in another spelling, the spelling that it names. Kept
 * beside the result because that becomes the handler's `params`.
 */
export const namedSpellings: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

/** A matcher's `result` for a URL that it matches only when spelled as `href`. */
export function respelled<Result extends object>(result: Result, href: string): Result {
  namedSpellings.set(result, href);
  return result;
}

/** A global or sticky RegExp would go on from its last match. */
export function rewound(regExp: RegExp): RegExp {
  regExp.lastIndex &&= 0;
  return regExp;
}
