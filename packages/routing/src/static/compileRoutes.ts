import { noteUnseenWrites } from '@switchyard/core/internal';
import { listeningRouters, type AnyRouter } from '../listen';
import { hasAddRoutes } from './capabilities';
import { giveRules } from './giveRules';
import { mayHideWrites } from './hiddenWrites';
import { makePlan } from './plan';
import { staticRouting } from './staticRouting';

/** Gives the browser the plan's rules at install. Call it once, in the first run. */
export function givePlan(): void {
  giveRules(async () => (await makePlan(listeningRouters, true)).rules);
  // At the end of the first run, when the routes are registered.
  queueMicrotask(() => {
    if (hasAddRoutes() && mayHideWrites()) noteUnseenWrites();
  });
}

/** `useStaticRouting` for a generated worker, which declares no rules and races nothing. */
export function compileRoutes(router: AnyRouter): void {
  staticRouting.compiled.add(router);
  givePlan();
}
