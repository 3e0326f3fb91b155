import type { AnyRouter } from '../listen';
import { cachedRule, groupsForRule } from './cachedRule';
import { takesRules } from './capabilities';
import { giveRules } from './giveRules';
import { precaches, precachesInstalled, surveyPrecache } from './precached';
import type { Rule } from './rule';
import { staticRouting } from './staticRouting';

/** There are two at most, and they use only what came with `or`, so they need no list to keep them within limits. */
async function precacheRules(): Promise<Rule[]> {
  if (!takesRules()) return [];
  await precachesInstalled();
  const surveyed = (await surveyPrecache(precaches()[0]!, true)) ?? [];
  return surveyed
    .filter(({ urls }) => urls.length > 0)
    .map((cached) => cachedRule(cached, groupsForRule(cached.urls)));
}

/** `compileRoutes` where the precache is the first route and no other can have a rule. That takes no compiler. */
export function compilePrecache(router: AnyRouter): void {
  staticRouting.compiled.add(router);
  giveRules(precacheRules);
}
