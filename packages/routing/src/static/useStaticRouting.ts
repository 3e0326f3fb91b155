import { assert, SwitchyardError } from '@switchyard/core';
import { getDefaultRouter } from '../defaultRouter';
import { Router } from '../Router';
import { BrowserRaces } from './BrowserRaces';
import { hasAddRoutes, supportsConditions } from './capabilities';
import { givePlan } from './compileRoutes';
import { applyDeclaredRules } from './declared';
import { parseRules } from './parseRule';
import type { StaticRoute } from './StaticRoute';
import { staticRouting } from './staticRouting';

declare const self: ServiceWorkerGlobalScope;

export interface StaticRoutingOptions {
  /** The default is the router behind `registerRoute`. */
  router?: Router | undefined;
  /** Rules that come before every route, in all browsers. */
  staticRoutes?: readonly StaticRoute[] | undefined;
  /** Whether to derive rules from the router's routes. The default is `true`. */
  compile?: boolean | undefined;
}

async function checkRequirements(): Promise<void> {
  staticRouting.declared.forEach(({ requiredConditions }, rule) => {
    const missing = requiredConditions.filter((name) => !supportsConditions([name]));
    if (!missing.length) return;
    const error = new SwitchyardError(
      'unsupported-condition',
      { rule, missing },
      __DEV__ &&
        `The worker was not installed: staticRoutes[${rule}] requires ${missing.join(', ')}, which this browser's static routing lacks. Without "requiredConditions" the rule runs in the fetch handler.`,
    );
    // Not every browser says why an install failed.
    reportError(error);
    throw error;
  });
}

/**
 * Gives the browser rules by which it can answer some requests without starting the worker, which
 * makes pages load faster. Call it at the top level of the worker's script. In a browser without
 * static routing, the fetch handler does the same work.
 */
export function useStaticRouting(options: StaticRoutingOptions = {}): void {
  const { router: given, staticRoutes = [], compile = true, ...unknown } = { ...options };
  assert(
    options?.constructor === Object &&
      !Object.keys(unknown).length &&
      typeof compile === 'boolean' &&
      (given === undefined || given instanceof Router),
    'invalid-option',
    __DEV__ &&
      'useStaticRouting: the options are "router" (a Router), "staticRoutes" and "compile" (a boolean).',
  );
  const { declared, compiled } = staticRouting;
  for (const rule of parseRules(staticRoutes)) declared.push(rule);
  const router = given ?? getDefaultRouter();
  router.addFetchListener();
  if (compile) compiled.add(router);
  else compiled.delete(router);
  const { interceptors = [] } = Router;
  if (interceptors.includes(applyDeclaredRules)) return;
  Router.interceptors = [...interceptors, applyDeclaredRules];
  self.addEventListener('install', (event) => event.waitUntil(checkRequirements()));
  givePlan();
  if (hasAddRoutes()) staticRouting.browserRaces = new BrowserRaces();
}
