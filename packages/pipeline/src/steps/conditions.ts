import { assert, type RouteMatchCallbackOptions } from '@switchyard/core';
import { ExpressRoute, RegExpRoute } from '@switchyard/routing';
import type { StepParams } from '../Context';
import { stockStep, type Step } from '../Step';

const guard = (admits: (request: Request) => boolean): Step =>
  stockStep({ kind: 'condition', admits, run: ({ request }) => admits(request) });

/** Goes on only for this method, in any letter case. */
export function ifMethod(method: string): Step {
  assert(
    typeof method === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(method),
    'invalid-method',
    __DEV__ && `ifMethod: pass one method such as "GET", not "${String(method)}".`,
  );
  return guard((request) => request.method.toUpperCase() === method.toUpperCase());
}

/** Goes on only for a navigation. */
export const ifNavigation = (): Step => guard((request) => request.mode === 'navigate');

/** Goes on only where an `ExpressRoute` or `RegExpRoute` would match, and fills `params` as they do. */
export function ifUrl(pattern: string | RegExp): Step {
  const unused = (): Response => Response.error();
  const { match } =
    pattern instanceof RegExp
      ? new RegExpRoute(pattern, unused)
      : new ExpressRoute({ path: pattern, handler: unused });
  const admits = ({ url }: Request): unknown =>
    match({ url: new URL(url) } as RouteMatchCallbackOptions);
  return stockStep({
    kind: 'condition',
    admits,
    run(context) {
      const found = admits(context.request) as StepParams | false | null;
      if (!found) return false;
      const merged = Array.isArray(found) ? [] : {};
      context.params = Object.assign(merged, context.params, found);
      return true;
    },
  });
}
