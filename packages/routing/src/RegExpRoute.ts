import { assert, type RouteHandler } from '@switchyard/core';
import { normalURL, withoutFragment } from '@switchyard/core/internal';
import type { MethodName } from './methods';
import { normalOf, respelled, rewound } from './matching';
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

/**
 * Matches the URLs that a RegExp matches. It is tested against the whole URL, without the fragment
 * unless the RegExp has a `#`. For a URL of another origin, it must match from the first character.
 */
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
      typeof regExp?.exec === 'function' && typeof location[part ?? 'href'] === 'string',
      'invalid-match',
      __DEV__ &&
        'RegExpRoute: pass a RegExp and a handler. "urlMatchProperty" must name a part of a URL, such as "pathname".',
    );
    const { origin } = location;
    const seesFragment = part === 'hash' || String(regExp).includes('#');
    const capture = (text: string, url: URL): string[] | null => {
      const found = rewound(regExp).exec(text);
      return found && (part || !found.index || url.origin === origin) ? found.slice(1) : null;
    };
    super(
      ({ url }) => {
        const text = url[part ?? 'href'];
        const normal = seesFragment ? text : normalOf(text);
        if (normal === text) return capture(text, url);
        const groups = capture(withoutFragment(text), url) ?? capture(normal, url);
        return groups && !capture(text, url) ? respelled(groups, normalURL(url.href)) : groups;
      },
      handler,
      method,
    );
    this.description = { regExp, regExpPart: part };
  }
}
