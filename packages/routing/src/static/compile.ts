import type { RouteMatchCallbackOptions } from '@switchyard/core';
import { normalURL } from '@switchyard/core/internal';
import type { AnyRouter } from '../listen';
import { cachedRule, groupsForRule, type CachedURLs } from './cachedRule';
import { isCustom, overlaps, type Candidate } from './candidates';
import {
  conditionFor,
  guardFor,
  hasEscape,
  isDescribed,
  isExact,
  takesRespellings,
} from './routeCondition';
import { RACE, type Rule } from './rule';
import type { RuleList } from './RuleList';
import type { StaticRouteSource } from './StaticRoute';

export type NotCompiledReason =
  | 'needs-handler'
  | 'catch-handler'
  | 'opaque-matcher'
  | 'inexact-matcher'
  | 'behind-route'
  | 'bare-query'
  | 'no-hashed-urls'
  | 'custom-router'
  | 'compile-off'
  | 'unsupported'
  | 'over-budget';

/** What became of a route: it has a `source` or a `reason`. */
export interface Outcome {
  source?: StaticRouteSource;
  /** How many of a precache's URLs the rule has. */
  urls?: number;
  reason?: NotCompiledReason | undefined;
  /** The route that is in the way. */
  obstacle?: Candidate;
}

const fetchesOnly = ({ handler }: Candidate): boolean => handler.describe?.()?.source === 'network';

const races = ({ handler }: Candidate): boolean => handler.describe?.()?.source === RACE;

const hasCatchHandler = ({ route, router }: Candidate): boolean =>
  Boolean(route?.catchHandler ?? router.catchHandler);

const isNetwork = (candidate: Candidate): boolean =>
  fetchesOnly(candidate) && !hasCatchHandler(candidate);

/** Whether a route may take `href` with a bare `?` or `#` and not without, or the other way round. */
function mayTellApart({ description }: Candidate, href: string): boolean {
  return description.href ? normalURL(description.href) === normalURL(href) : !description.exact;
}

/** Turns routes into rules, in order, where the page cannot tell the difference. */
class Compiler {
  #list: RuleList;
  #candidates: Candidate[];
  /** Earlier routes with requests that must reach the handler, and that no rule sends there yet. */
  #unguarded = new Set<Candidate>();
  /** The methods for which a rule sends every path with an escape to the handler. */
  #escapesGuarded = new Set<string>();

  constructor(list: RuleList, candidates: Candidate[]) {
    this.#list = list;
    this.#candidates = candidates;
  }

  next(candidate: Candidate, veto: NotCompiledReason | undefined): Outcome {
    const isPrecache = 'cached' in candidate.description;
    const outcome = veto
      ? { reason: veto }
      : isPrecache
        ? this.#compileCached(candidate)
        : this.#compileWhole(candidate);
    if (isPrecache || !outcome.source || takesRespellings(candidate))
      this.#unguarded.add(candidate);
    return outcome;
  }

  #compileWhole(candidate: Candidate): Outcome {
    const source = races(candidate) ? RACE : 'network';
    if (source === 'network' && !isNetwork(candidate))
      return { reason: fetchesOnly(candidate) ? 'catch-handler' : 'needs-handler' };
    if (!isDescribed(candidate)) return { reason: 'opaque-matcher' };
    if (!isExact(candidate)) return { reason: 'inexact-matcher' };
    if (this.#list.refusal === 'over-budget') return { reason: 'over-budget' };

    // It makes no difference which of two routes sends a request to the network, or races it.
    const differs = (other: Candidate): boolean =>
      overlaps(candidate, other) && !(source === RACE ? races(other) : isNetwork(other));
    // The rule for `/a` also takes `/a?`, which goes to a later route that tells the two apart.
    const { href } = candidate.description;
    const obstacle =
      href &&
      this.#candidates
        .slice(this.#candidates.indexOf(candidate) + 1)
        .find((other) => differs(other) && mayTellApart(other, href));
    if (obstacle) return { reason: 'bare-query', obstacle };
    return this.#add([...this.#unguarded].filter(differs), () => ({
      condition: conditionFor(candidate),
      source,
    }));
  }

  #compileCached(candidate: Candidate): Outcome {
    const { surveyed = [candidate.description.cached] } = candidate;
    const sources = surveyed.flatMap((each) => (each?.urls.length ? each : []));
    if (!sources.length) return { reason: 'no-hashed-urls' };
    const outcomes = sources.map((each) => this.#compileURLs(candidate, each));
    const [first] = outcomes.filter(({ source }) => source);
    const urls = outcomes.reduce((sum, outcome) => sum + (outcome.urls ?? 0), 0);
    return first ? { ...first, urls } : outcomes[0]!;
  }

  #compileURLs(candidate: Candidate, cached: CachedURLs): Outcome {
    const { urls } = cached;
    const rivals = [...this.#unguarded].filter((other) => overlaps(candidate, other));
    // A RegExp has no rule to guard it, but can be asked about each URL now.
    const regExps = rivals.filter(({ description }) => description.regExp);
    const takerOf = (href: string): Candidate | undefined =>
      regExps.find(({ route }) =>
        route?.match({ url: new URL(href) } as RouteMatchCallbackOptions),
      );
    const free = urls.filter((href) => !takerOf(href));
    if (!free.length) return { reason: 'behind-route', obstacle: takerOf(urls[0]!)! };

    const groups = groupsForRule(free);
    const outcome = this.#add(
      rivals.filter((rival) => !regExps.includes(rival)),
      () => cachedRule(cached, groups),
    );
    return outcome.source ? { ...outcome, urls: groups.flat().length } : outcome;
  }

  /** Adds a rule, after rules that send the requests of its earlier `rivals` to the handler. */
  #add(rivals: Candidate[], build: () => Rule): Outcome {
    const obstacle = rivals.find((rival) => !rival.route || !isDescribed(rival));
    if (obstacle) return { reason: 'behind-route', obstacle };
    // Such a browser may have no `URLPattern` to build with.
    if (this.#list.refusal) return { reason: this.#list.refusal };
    const rule = build();
    const conditions = rivals.map(guardFor);
    const respelled = rivals.find(
      (rival) => takesRespellings(rival) && !this.#escapesGuarded.has(rival.method),
    );
    if (respelled) conditions.push(hasEscape(respelled));
    const guards = conditions.map((condition): Rule => ({ condition, source: 'fetch-event' }));
    const reason = this.#list.add([...guards, rule]);
    if (reason) return { reason };
    for (const rival of rivals) this.#unguarded.delete(rival);
    if (respelled) this.#escapesGuarded.add(respelled.method);
    return { source: rule.source };
  }
}

/** Adds rules for the routes of the `enabled` routers. The other routers keep their requests. */
export function compile(
  list: RuleList,
  routers: readonly AnyRouter[],
  candidates: Candidate[],
  enabled: ReadonlySet<AnyRouter>,
): Map<Candidate, Outcome> {
  const compiler = new Compiler(list, candidates);
  const veto = ({ router }: Candidate): NotCompiledReason | undefined => {
    if (!enabled.has(router)) return 'compile-off';
    if (routers.slice(0, routers.indexOf(router) + 1).some(isCustom)) return 'custom-router';
  };
  return new Map(candidates.map((each) => [each, compiler.next(each, veto(each))]));
}
