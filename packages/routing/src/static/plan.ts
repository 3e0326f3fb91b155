import { killQueries } from '../kill-switch/query';
import type { Router } from '../Router';
import type { Candidate } from './candidates';
import { probeRules } from './capabilities';
import { compile, type Outcome } from './compile';
import { declaredRules } from './declared';
import { escape } from './patterns';
import type { Rule } from './rule';
import { RuleList, type Refusal } from './RuleList';

/** The routers whose routes are to be compiled. */
export const compiledRouters: Set<Router> = /* @__PURE__ */ new Set();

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
export async function makePlan(routers: readonly Router[]): Promise<Plan> {
  const routes = routers.flatMap((router) => [...router.routes.values()].flat());
  await Promise.all(routes.map((route) => route.description?.ready?.()));
  const isUnderstood = probeRules();
  const list = new RuleList(isUnderstood);
  if (isUnderstood) list.add(killQueries.map(killSwitchRule));
  const refusals = declaredRules.map(({ condition, source }) => list.add([{ condition, source }]));
  const outcomes = compile(list, routers, compiledRouters);
  return { isSupported: !!isUnderstood, rules: list.rules, refusals, outcomes };
}
