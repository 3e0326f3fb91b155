import { assert, type RouteHandler } from '@switchyard/core';
import { Route } from './Route';

/** Both lists are tested against the path and query. The denylist wins. */
export interface NavigationRouteMatchOptions {
  allowlist?: readonly RegExp[] | undefined;
  denylist?: readonly RegExp[] | undefined;
}

export class NavigationRoute extends Route<boolean> {
  constructor(
    handler: RouteHandler,
    { allowlist, denylist = [] }: NavigationRouteMatchOptions = {},
  ) {
    assert(
      [allowlist ?? [], denylist].every(
        (list) => Array.isArray(list) && list.every((item) => item instanceof RegExp),
      ),
      'invalid-match',
      __DEV__ && 'NavigationRoute: "allowlist" and "denylist" must be arrays of RegExp.',
    );
    super(({ request, url }) => {
      // Unlike `test`, `search` keeps no position between calls.
      const fits = (regExp: RegExp): boolean => (url.pathname + url.search).search(regExp) >= 0;
      return request.mode === 'navigate' && !denylist.some(fits) && (allowlist?.some(fits) ?? true);
    }, handler);
    this.description = { mode: 'navigate', exact: !allowlist && !denylist.length };
  }
}
