/* eslint-disable switchyard/within-floor -- Rules are built only for a browser with static routing, which has URLPattern. */
import { killQueries } from '../kill-switch/link';
import type { AnyRouter } from '../listen';
import { candidatesOf, type Candidate } from './candidates';
import { probeRules } from './capabilities';
import { compile, type Outcome } from './compile';
import { escape } from './patterns';
import { precachesInstalled, surveyPrecache } from './precached';
import type { Rule } from './rule';
import { RuleList, type Refusal } from './RuleList';
import { staticRouting } from './staticRouting';

export interface Plan {
  isSupported: boolean;
  /** What the browser is given. */
  rules: Rule[];
  /** For each declared rule, why the browser is not given it. */
  refusals: (Refusal | undefined)[];
  outcomes: Map<Candidate, Outcome>;
}

const killSwitchRule = ([parameter = '']: string[]): Rule => ({
  condition: {
    requestMode: 'navigate',
    urlPattern: new URLPattern({ search: `{*}${escape(parameter)}{*}` }),
  },
  source: 'fetch-event',
});

/** Works out the browser's rules: the kill switch's, the declared ones, and then the compiled ones. */
export function planFor(routers: readonly AnyRouter[], candidates: Candidate[]): Plan {
  const { declared, compiled } = staticRouting;
  const isUnderstood = probeRules();
  const list = new RuleList(isUnderstood);
  if (isUnderstood) list.add(killQueries.map(killSwitchRule));
  const refusals = declared.map(({ condition, source }) => list.add([{ condition, source }]));
  const outcomes = compile(list, routers, candidates, compiled);
  return { isSupported: !!isUnderstood, rules: list.rules, refusals, outcomes };
}

/**
 * The plan for all routes, once those that depend on storage can describe themselves. With `prepare`,
 * a precache is first given what its rules need.
 */
export async function makePlan(routers: readonly AnyRouter[], prepare = false): Promise<Plan> {
  const routes = routers.flatMap((router) => [...router.routes.values()].flat());
  await Promise.all(routes.map((route) => route.description?.ready?.()));
  const candidates = routers.flatMap((router) => candidatesOf(router));
  if (probeRules()) {
    if (prepare) await precachesInstalled();
    const compiled = candidates.filter(({ router }) => staticRouting.compiled.has(router));
    await Promise.all(
      compiled.map(async (candidate) => {
        candidate.surveyed = await surveyPrecache(candidate.description, prepare);
      }),
    );
  }
  return planFor(routers, candidates);
}
