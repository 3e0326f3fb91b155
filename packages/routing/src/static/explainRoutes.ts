import { getDefaultRouter } from '../defaultRouter';
import type { Router } from '../Router';
import { routersWith } from './candidates';
import type { NotCompiledReason, Outcome } from './compile';
import { routeLabel, ruleLabel, sourceLabel } from './labels';
import { makePlan } from './plan';
import type { StaticRouteSource } from './StaticRoute';
import { staticRouting } from './staticRouting';

export interface RouteExplanation {
  kind: 'rule' | 'route' | 'default-handler';
  /** Its place in `staticRoutes`, or among the router's routes of its method. */
  index: number | null;
  label: string;
  /** Whether this browser is given a rule for it. */
  compiled: boolean;
  source: StaticRouteSource | null;
  reason: NotCompiledReason | null;
  why: string;
  /** What to change so that it compiles, if anything would help. */
  fix: string | null;
}

export interface RoutesExplanation {
  /** Whether this browser is given rules at all. */
  supported: boolean;
  /** The declared rules. */
  rules: RouteExplanation[];
  /** The routes, and then the default handlers. */
  routes: RouteExplanation[];
}

const advice = (obstacle: string): Record<NotCompiledReason, [why: string, fix?: string]> => ({
  'needs-handler': [
    'Its handler does more than fetch the request.',
    'If the network alone will do, use a NetworkOnly without options or plugins. If the network may answer when it is faster, wrap the handler in raceNetwork().',
  ],
  'catch-handler': [
    'A catch handler answers when the network fails, and a rule would not reach it.',
    'Set catch handlers on the routes that need them, not on this route or the router.',
  ],
  'opaque-matcher': [
    'Only running its function or RegExp tells what it matches.',
    'Use an ExpressRoute, or declare a rule in staticRoutes.',
  ],
  'inexact-matcher': [
    'No rule matches exactly the same requests.',
    'Use a path with one parameter to a segment and one wildcard at most, or a NavigationRoute without lists, or declare a rule in staticRoutes.',
  ],
  'behind-route': [
    `The earlier route ${obstacle} may take the same requests, and no rule can set them apart.`,
    'Register this route first, or make the earlier one an ExpressRoute.',
  ],
  'bare-query': [
    `A rule would also take this URL with a bare "?", which may belong to ${obstacle}.`,
    'Use an ExpressRoute, which ignores the query.',
  ],
  'no-hashed-urls': [
    'None of its entries can be served straight from the cache.',
    'Put a content hash in the file names and give those entries no revision. Leave out plugins and options that change how the precache answers.',
  ],
  'custom-router': [
    'This router, or one ahead of it, replaces handleRequest or findMatchingRoute.',
    'Use a plain Router, or declare rules in staticRoutes.',
  ],
  'compile-off': [
    'Compiling is not turned on for this router.',
    'Call useStaticRouting({router}) without "compile: false".',
  ],
  unsupported: [
    'This browser lacks static routing, or a part of it that this or an earlier rule needs. The fetch handler does the same work.',
  ],
  'over-budget': [
    'The limit of 255 rules and 1023 conditions is reached. The fetch handler does the same work.',
    'Move it up, or put several paths under one wildcard.',
  ],
});

function verdict({
  source,
  urls,
  reason,
  obstacle,
}: Outcome): Omit<RouteExplanation, 'kind' | 'index' | 'label'> {
  if (reason) {
    const [why, fix = null] = advice(obstacle ? routeLabel(obstacle) : '')[reason];
    return { compiled: false, source: null, reason, why, fix };
  }
  const share = urls ? `${urls} of its URLs` : 'its requests';
  const why = `The browser sends ${share} to ${sourceLabel(source!)}.`;
  return { compiled: true, source: structuredClone(source!), reason: null, why, fix: null };
}

/** Which rules and routes the browser is given, and for the others why not and what to change. */
export async function explainRoutes({
  router = getDefaultRouter(),
}: { router?: Router | undefined } = {}): Promise<RoutesExplanation> {
  const { isSupported, refusals, outcomes } = await makePlan(routersWith(router));
  return {
    supported: isSupported,
    rules: staticRouting.declared.map((rule, index) => ({
      kind: 'rule',
      index,
      label: ruleLabel(rule),
      ...verdict({ source: rule.source, reason: refusals[index] }),
    })),
    routes: [...outcomes]
      .filter(([candidate]) => candidate.router === router)
      .map(([candidate, outcome]) => ({
        kind: candidate.route ? 'route' : 'default-handler',
        index: candidate.index ?? null,
        label: routeLabel(candidate),
        ...verdict(outcome),
      })),
  };
}
