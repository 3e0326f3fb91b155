import type { StaticRouteSource } from './StaticRoute';

/** A checked condition. The browser and the fetch handler are given the same one. */
export interface Condition {
  urlPattern?: URLPattern;
  requestMethod?: string;
  requestMode?: string;
  requestDestination?: string;
  runningStatus?: string;
  or?: Condition[];
  not?: Condition;
}

export interface Rule {
  condition: Condition;
  source: StaticRouteSource;
}

export const RACE = 'race-network-and-fetch-handler';
export const SOURCE_NAMES: readonly string[] = ['network', 'cache', 'fetch-event', RACE];

/** How many `or` and `not` may enclose a condition. */
export const MAX_DEPTH = 9;

export const childrenOf = ({ or, not }: Condition): Condition[] => or ?? (not ? [not] : []);

export const anyOf = (conditions: Condition[]): Condition =>
  conditions.length === 1 ? conditions[0]! : { or: conditions };

/** The grammar has no `and`. */
export const allOf = (conditions: Condition[]): Condition => ({
  not: { or: conditions.map((not) => ({ not })) },
});

/** The first key of `condition` that `request` does not meet. Whoever asks is a running worker. */
export function unmetKey(condition: Condition, request: Request): keyof Condition | undefined {
  const { urlPattern, requestMethod, requestMode, requestDestination, or, not } = condition;
  if (or?.every((each) => unmetKey(each, request))) return 'or';
  if (not && !unmetKey(not, request)) return 'not';
  if (requestMethod && requestMethod !== request.method) return 'requestMethod';
  if (requestMode && requestMode !== request.mode) return 'requestMode';
  if (requestDestination !== undefined && requestDestination !== request.destination)
    return 'requestDestination';
  if (condition.runningStatus === 'not-running') return 'runningStatus';
  if (urlPattern && !urlPattern.test(request.url)) return 'urlPattern';
}

export const firstMatch = (rules: readonly Rule[], request: Request): Rule | undefined =>
  rules.find(({ condition }) => !unmetKey(condition, request));
