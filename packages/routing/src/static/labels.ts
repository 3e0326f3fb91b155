import type { Candidate } from './candidates';
import type { Condition, Rule } from './rule';
import type { StaticRouteSource } from './StaticRoute';

function matcherLabel({ description, route }: Candidate): string {
  const { href, origin, pathPattern, regExp, pages, mode, exact } = description;
  if (!route) return 'default handler';
  if (href) return href;
  if (pathPattern) return (origin === location.origin ? '' : (origin ?? '')) + pathPattern;
  if (regExp) return String(regExp);
  if (pages || 'cached' in description) return 'precached files';
  if (mode === 'navigate') return exact ? 'navigations' : 'some navigations';
  const code = String(route.match).replace(/\s+/g, ' ');
  return code.length > 80 ? `${code.slice(0, 79)}…` : code;
}

export const routeLabel = (candidate: Candidate): string =>
  `${candidate.method} ${matcherLabel(candidate)}`;

function patternLabel({ protocol, hostname, port, pathname, search, hash }: URLPattern): string {
  const origin = `${protocol}://${hostname}${port && `:${port}`}`;
  const part = (mark: string, text: string): string => (text === '*' ? '' : mark + text);
  return (
    (origin === location.origin ? '' : origin) + pathname + part('?', search) + part('#', hash)
  );
}

function conditionLabel({ or, not, urlPattern, ...rest }: Condition): string {
  if (or) return `(${or.map(conditionLabel).join(' or ')})`;
  if (not) return `not (${conditionLabel(not)})`;
  const tests = Object.entries(rest).map(([key, value]) => `${key} "${value}"`);
  return (urlPattern ? [patternLabel(urlPattern), ...tests] : tests).join(' and ');
}

export const sourceLabel = (source: StaticRouteSource): string =>
  typeof source === 'string' ? source : `cache "${source.cacheName}"`;

export const ruleLabel = ({ condition, source }: Rule): string =>
  `${conditionLabel(condition)} → ${sourceLabel(source)}`;
