import { assert, type RouteHandler } from '@switchyard/core';
import { normalURL } from '@switchyard/core/internal';
import { rewound } from './matching';
import { Route } from './Route';

/** Both lists are tested against the path and query. The denylist wins. */
export interface NavigationRouteMatchOptions {
  allowlist?: readonly RegExp[] | undefined;
  denylist?: readonly RegExp[] | undefined;
}

/**
 * Matches page loads, which the browser calls navigations. `allowlist` and `denylist` narrow them
 * down by their path and query.
 */
export class NavigationRoute extends Route<boolean> {
  constructor(
    handler: RouteHandler,
    { allowlist, denylist = [] }: NavigationRouteMatchOptions = {},
  ) {
    if (__DEV__) {
      assert(
        [allowlist ?? [], denylist].every(
          (list) => Array.isArray(list) && list.every((item) => item instanceof RegExp),
        ),
        'invalid-match',
        'NavigationRoute: "allowlist" and "denylist" must be arrays of RegExp.',
      );
    }
    super(({ request, url }) => {
      if (request && request.mode !== 'navigate') return false;
      const path = url.pathname + url.search;
      const fits = (regExp: RegExp): boolean =>
        rewound(regExp).test(path) || rewound(regExp).test(normalURL(path));
      return ![...denylist].some(fits) && (allowlist?.some(fits) ?? true);
    }, handler);
    this.description = {
      mode: 'navigate',
      allowlist,
      denylist,
      // The app may fill its list later.
      get exact() {
        return !allowlist && ![...denylist].length;
      },
    };
  }
}
