import type { AnyRouter } from '../listen';
import { cachedRule, groupsForRule } from './cachedRule';
import { probeRules } from './capabilities';
import { giveRules } from './giveRules';
import { precaches, precachesInstalled, surveyPrecache } from './precached';
import type { Rule } from './rule';
import { RuleList } from './RuleList';
import { staticRouting } from './staticRouting';

async function precacheRules(): Promise<Rule[]> {
  const list = new RuleList(probeRules());
  if (list.refusal) return [];
  await precachesInstalled();
  for (const cached of (await surveyPrecache(precaches()[0]!, true)) ?? []) {
    if (cached.urls.length) list.add([cachedRule(cached, groupsForRule(cached.urls))]);
  }
  return list.rules;
}

/** `compileRoutes` where the precache is the first route and no other can have a rule. That takes no compiler. */
export function compilePrecache(router: AnyRouter): void {
  staticRouting.compiled.add(router);
  giveRules(precacheRules);
}
