import type { RouteMatchCallbackOptions } from '@switchyard/core';
import { normalURL } from '@switchyard/core/internal';
import type { Route } from './Route';
import { namedSpellings } from './spelling';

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
