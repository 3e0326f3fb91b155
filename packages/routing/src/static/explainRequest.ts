import { assert } from '@switchyard/core';
import { getDefaultRouter } from '../defaultRouter';
import { hasQuery, killQueries } from '../kill-switch/link';
import type { HTTPMethod } from '../methods';
import { namedSpellings, pickRoute } from '../matching';
import type { Router } from '../Router';
import { candidatesOf, routersWith, type Candidate } from './candidates';
import { routeLabel, ruleLabel } from './labels';
import { matchQuietly, mismatch, ruleHint } from './mismatch';
import { makePlan } from './plan';
import { firstMatch, RACE, unmetKey } from './rule';
import type { StaticRouteSource } from './StaticRoute';
import { staticRouting } from './staticRouting';

/** A request as plain data, which unlike a `Request` can be a navigation or an image's. */
export interface RequestOutline {
  url: string;
  method?: string | undefined;
  mode?: RequestMode | undefined;
  destination?: RequestDestination | undefined;
  headers?: Record<string, string> | undefined;
}

export interface RequestStep {
  kind: 'kill-switch' | 'rule' | 'route' | 'default-handler' | 'browser';
  /** Its place in `staticRoutes`, or among the router's routes of its method. */
  index: number | null;
  label: string;
  why: string;
}

export interface RequestExplanation {
  url: string;
  method: string;
  /** The rules and routes that came first and did not answer, in order. */
  passed: RequestStep[];
  takenBy: RequestStep;
  /** The source of the rule that this browser applies itself, if one matches while the worker runs. */
  staticSource: StaticRouteSource | null;
}

/** A step, and whether the request's way ends there. */
type Visit = [step: RequestStep, isEnd: boolean];

function toRequest(input: Request | URL | string | RequestOutline): Request {
  if (input instanceof Request) return input;
  const outline: RequestOutline =
    typeof input === 'string' || input instanceof URL ? { url: String(input) } : { ...input };
  const { url, method = 'GET', mode = 'cors', headers = {} } = outline;
  const { destination = mode === 'navigate' ? 'document' : '' } = outline;
  let request: Request | undefined;
  let cause: unknown = 'There is no URL.';
  try {
    if (typeof url === 'string')
      request = new Request(new URL(url, location.href), { method, headers });
  } catch (error) {
    cause = error;
  }
  assert(
    request,
    'invalid-request',
    __DEV__ && `explainRequest: pass a Request, a URL or {url, method, mode}. ${String(cause)}`,
    { url },
  );
  return Object.defineProperties(request, {
    mode: { value: mode },
    destination: { value: destination },
  });
}

function* visitRules(request: Request): Generator<Visit> {
  for (const [index, rule] of staticRouting.declared.entries()) {
    const step = { kind: 'rule', index, label: ruleLabel(rule) } as const;
    const key = unmetKey(rule.condition, request);
    if (key) {
      const hint = key === 'urlPattern' ? ruleHint(rule.condition.urlPattern!, request.url) : '';
      yield [{ ...step, why: `Its "${key}" condition is not met.${hint}` }, false];
      continue;
    }
    const goesOn = rule.source === 'fetch-event' || rule.source === RACE;
    yield [{ ...step, why: goesOn ? 'It matches, and asks the routes.' : 'It matches.' }, !goesOn];
    return;
  }
}

function* visitRoutes(request: Request, router: Router): Generator<Visit> {
  const url = new URL(request.url);
  const event = Object.assign(new ExtendableEvent('fetch'), { request });
  const options = { url, request, event, sameOrigin: url.origin === location.origin };
  const candidates = candidatesOf(router);
  const stepFor = (candidate: Candidate, why: string): RequestStep => ({
    kind: candidate.route ? 'route' : 'default-handler',
    index: candidate.index ?? null,
    label: routeLabel(candidate),
    why,
  });
  const routes = router.routes.get(request.method as HTTPMethod) ?? [];
  const choice = pickRoute(routes, options, matchQuietly);
  for (const candidate of candidates.filter(({ method }) => method === request.method)) {
    const { route, description, handler } = candidate;
    if (route !== choice?.route) {
      yield [stepFor(candidate, mismatch(route!, description, options)), false];
      continue;
    }
    const named = choice && namedSpellings.get(choice.result);
    const matches = named ? `It matches another spelling, ${named}.` : 'It matches.';
    if (handler.declines?.(request))
      yield [stepFor(candidate, 'It matches, but its handler declines such a request.'), false];
    else yield [stepFor(candidate, route ? matches : 'No route matches.'), true];
    return;
  }
  for (const candidate of candidates.filter(({ method }) => method !== request.method))
    yield [stepFor(candidate, `The method is not ${candidate.method}.`), false];
}

function* visitAll(request: Request, router: Router): Generator<Visit> {
  if (!request.url.startsWith('http')) return;
  for (const query of killQueries) {
    const isEnd = hasQuery(request, query);
    const why = `This is ${isEnd ? '' : 'not '}a navigation with that query.`;
    yield [{ kind: 'kill-switch', index: null, label: `?${query.join('&')}`, why }, isEnd];
  }
  yield* visitRules(request);
  yield* visitRoutes(request, router);
}

/** Which rule or route takes a request, and why each earlier one does not. Runs matchers, but no handler. */
export async function explainRequest(
  input: Request | URL | string | RequestOutline,
  { router = getDefaultRouter() }: { router?: Router | undefined } = {},
): Promise<RequestExplanation> {
  const request = toRequest(input);
  const { rules } = await makePlan(routersWith(router));
  const source = firstMatch(rules, request)?.source;
  const explanation: RequestExplanation = {
    url: request.url,
    method: request.method,
    passed: [],
    takenBy: { kind: 'browser', index: null, label: 'the browser', why: 'Nothing takes it.' },
    staticSource: structuredClone(source) ?? null,
  };
  for (const [step, isEnd] of visitAll(request, router)) {
    if (isEnd) return { ...explanation, takenBy: step };
    explanation.passed.push(step);
  }
  return explanation;
}
