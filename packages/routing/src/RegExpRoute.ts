import { assert, type RouteHandler } from '@switchyard/core';
import type { MethodName } from './methods';
import { Route } from './Route';

export type URLMatchProperty =
  'hash' | 'host' | 'hostname' | 'href' | 'origin' | 'pathname' | 'port' | 'protocol' | 'search';

export interface RegExpRouteOptions {
  regExp: RegExp;
  /** `params` holds the capture groups, and is absent without any. */
  handler: RouteHandler<string[]>;
  method?: MethodName | undefined;
  /** Tests this part of the URL alone, whatever the origin. */
  urlMatchProperty?: URLMatchProperty | undefined;
}

/** Tests the whole URL. One of another origin must match from its first character. */
export class RegExpRoute extends Route<string[] | null> {
  constructor(options: RegExpRouteOptions);
  constructor(
    regExp: RegExp,
    handler: RegExpRouteOptions['handler'],
    method?: MethodName,
    options?: Pick<RegExpRouteOptions, 'urlMatchProperty'>,
  );
  constructor(
    first: RegExp | RegExpRouteOptions,
    second?: RegExpRouteOptions['handler'],
    third?: MethodName,
    fourth?: Pick<RegExpRouteOptions, 'urlMatchProperty'>,
  ) {
    const {
      regExp,
      handler,
      method,
      urlMatchProperty: part,
    } = (
      second ? { ...fourth, regExp: first, handler: second, method: third } : { ...first }
    ) as RegExpRouteOptions;
    assert(
      regExp instanceof RegExp && typeof location[part ?? 'href'] === 'string',
      'invalid-match',
      __DEV__ &&
        'RegExpRoute: pass a RegExp and a handler. "urlMatchProperty" must name a part of a URL, such as "pathname".',
    );
    super(
      ({ url }) => {
        // A global or sticky RegExp would go on from its last match.
        regExp.lastIndex = 0;
        const found = regExp.exec(url[part ?? 'href']);
        return found && (part || !found.index || url.origin === location.origin)
          ? found.slice(1)
          : null;
      },
      handler,
      method,
    );
    this.description = { regExp };
  }
}
