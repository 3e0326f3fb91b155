import { assert, logger, SwitchyardError } from '@switchyard/core';
import { MAX_DEPTH, SOURCE_NAMES, type Condition, type Rule } from './rule';
import type { StaticRouteSource } from './StaticRoute';

export interface DeclaredRule extends Rule {
  requiredConditions: readonly string[];
}

// Each parser takes the value and its place, such as `staticRoutes[2].condition.not`.

function check(isValid: unknown, at: string, problem: string | false): asserts isValid {
  assert(isValid, 'invalid-static-route', __DEV__ && `useStaticRouting: ${at} ${problem}`, { at });
}

/** The keys that are set. A browser would drop an unknown one, and so widen the rule. */
function parseObject(value: unknown, at: string, known: RegExp): Record<string, unknown> {
  check(
    Object.prototype.toString.call(value) === '[object Object]',
    at,
    __DEV__ && 'must be a plain object.',
  );
  const entries = Object.entries(value as object).filter(([, each]) => each !== undefined);
  for (const [key] of entries) check(known.test(key), `${at}.${key}`, __DEV__ && expected(known));
  return Object.fromEntries(entries);
}

function parseChoice(value: unknown, at: string, known: RegExp): string {
  check(typeof value === 'string' && known.test(value), at, __DEV__ && expected(known));
  return value;
}

const expected = ({ source }: RegExp): string =>
  `is not one of "${source.slice(2, -2).replaceAll('|', '", "')}".`;

function warnIfMisleading(given: string | URLPatternInit, pattern: URLPattern, at: string): void {
  const path = typeof given === 'string' ? given : given.pathname;
  const isRooted = /^(\{?\/|[^/]*:\/\/)/.test(path ?? '');
  const hasOwnBase =
    typeof given !== 'string' && (given.baseURL ?? given.protocol ?? given.hostname ?? given.port);
  if (isRooted || hasOwnBase) return;
  if (!path || /^[?#]/.test(path)) {
    logger.warn(`${at} has no path, so it matches the worker's own script alone. Add "/*".`);
  } else if (location.pathname.lastIndexOf('/') > 0) {
    logger.warn(
      `${at} "${path}" is relative to the worker's script and means "${pattern.pathname}". Start it with "/" to match from the root.`,
    );
  }
}

function parsePattern(value: unknown, at: string): URLPattern {
  assert(
    typeof URLPattern === 'function',
    'url-pattern-unsupported',
    __DEV__ && `useStaticRouting: ${at} needs URLPattern. Load a polyfill for this browser first.`,
    { at },
  );
  check(!(value instanceof RegExp), at, __DEV__ && 'cannot be a RegExp. Use a RegExpRoute.');
  let pattern = value as URLPattern;
  if (!(value instanceof URLPattern)) {
    const given = typeof value === 'string' ? value : parsePatternParts(value, at);
    try {
      pattern =
        typeof given === 'string'
          ? new URLPattern(given, location.href)
          : new URLPattern({ baseURL: location.href, ...given });
    } catch (cause) {
      throw new SwitchyardError(
        'invalid-static-route',
        { at },
        __DEV__ && `useStaticRouting: ${at} is not a URL pattern. ${String(cause)}`,
      );
    }
    if (__DEV__) warnIfMisleading(given, pattern, at);
  }
  check(
    !pattern.hasRegExpGroups,
    at,
    __DEV__ && 'has a regular expression group, which browsers refuse. Use a RegExpRoute.',
  );
  return pattern;
}

function parsePatternParts(value: unknown, at: string): URLPatternInit {
  const parts = parseObject(
    value,
    at,
    /^(protocol|username|password|hostname|port|pathname|search|hash|baseURL)$/,
  );
  for (const [part, text] of Object.entries(parts))
    check(typeof text === 'string', `${at}.${part}`, __DEV__ && 'must be a string.');
  return parts;
}

function parseMethod(value: unknown, at: string): string {
  check(
    typeof value === 'string' && /^(?!(connect|trace|track)$)[\w!#$%&'*+.^`|~-]+$/i.test(value),
    at,
    __DEV__ && 'must be one method that fetch() can send. For several, use "or".',
  );
  // Like `fetch`, a rule ignores the case of these six alone.
  if (/^(delete|get|head|options|post|put)$/i.test(value)) return value.toUpperCase();
  if (__DEV__ && value !== value.toUpperCase())
    logger.warn(`${at} "${value}" does not match ${value.toUpperCase()}. Write it in capitals.`);
  return value;
}

function parseCondition(value: unknown, at: string, depth = 0): Condition {
  check(depth <= MAX_DEPTH, at, __DEV__ && `is inside more than ${MAX_DEPTH} "or" and "not".`);
  const given = parseObject(
    value,
    at,
    /^(urlPattern|requestMethod|requestMode|requestDestination|runningStatus|or|not)$/,
  );
  const keys = Object.keys(given) as (keyof Condition)[];
  check(keys.length, at, __DEV__ && 'is empty.');
  check(
    keys.length === 1 || !('or' in given || 'not' in given),
    at,
    __DEV__ && 'has "or" or "not" beside another key. "A and not B" is {not: {or: [{not: A}, B]}}.',
  );
  const parsers: Record<keyof Condition, (value: unknown, at: string) => unknown> = {
    urlPattern: parsePattern,
    requestMethod: parseMethod,
    requestMode: (mode, at) => parseChoice(mode, at, /^(navigate|same-origin|no-cors|cors)$/),
    requestDestination: (destination, at) =>
      parseChoice(
        destination,
        at,
        /^(|audio|audioworklet|document|embed|font|frame|iframe|image|json|manifest|object|paintworklet|report|script|sharedworker|style|text|track|video|worker|xslt)$/,
      ),
    runningStatus: (status, at) => parseChoice(status, at, /^(running|not-running)$/),
    not: (inner, at) => parseCondition(inner, at, depth + 1),
    or: (list, at) => parseList(list, at, (inner, at) => parseCondition(inner, at, depth + 1)),
  };
  return Object.fromEntries(keys.map((key) => [key, parsers[key](given[key], `${at}.${key}`)]));
}

function parseName(value: unknown, at: string): string {
  check(value && typeof value === 'string', at, __DEV__ && 'must be a name.');
  return value;
}

function parseSource(value: unknown, at: string): StaticRouteSource {
  if (value && typeof value === 'object') {
    const { cacheName } = parseObject(value, at, /^(cacheName)$/);
    return { cacheName: parseName(cacheName, `${at}.cacheName`) };
  }
  check(
    SOURCE_NAMES.includes(value as string),
    at,
    __DEV__ && `must be {cacheName} or one of "${SOURCE_NAMES.join('", "')}".`,
  );
  return value as StaticRouteSource;
}

function parseList<Item>(
  value: unknown,
  at: string,
  parseItem: (item: unknown, at: string) => Item,
): Item[] {
  check(Array.isArray(value), at, __DEV__ && 'must be an array.');
  return Array.from(value, (item, index) => parseItem(item, `${at}[${index}]`));
}

function parseRule(value: unknown, at: string): DeclaredRule {
  const {
    condition,
    source,
    requiredConditions = [],
  } = parseObject(value, at, /^(condition|source|requiredConditions)$/);
  return {
    condition: parseCondition(condition, `${at}.condition`),
    source: parseSource(source, `${at}.source`),
    requiredConditions: parseList(requiredConditions, `${at}.requiredConditions`, parseName),
  };
}

/** Checks the app's rules, and copies them so that a later change cannot part browser and handler. */
export const parseRules = (staticRoutes: unknown): DeclaredRule[] =>
  parseList(staticRoutes, 'staticRoutes', parseRule);
