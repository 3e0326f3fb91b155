import { logger, SwitchyardError, type RouteMatchCallbackOptions } from '@switchyard/core';
import { ignore } from '@switchyard/core/internal';
import type { Route } from './Route';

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
