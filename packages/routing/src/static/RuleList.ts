import { anyOf, childrenOf, MAX_DEPTH, type Condition, type Rule } from './rule';

// Chromium crashes the page at the 256th rule; the specification sets the other limit.
const MAX_RULES = 255;
const MAX_CONDITIONS = 1023;

const sizeOf = (condition: Condition): number =>
  childrenOf(condition).reduce((sum, child) => sum + sizeOf(child), 1);

const depthOf = (condition: Condition): number =>
  childrenOf(condition).reduce((depth, child) => Math.max(depth, depthOf(child) + 1), 0);

/** Neighbours that share a source become one rule. */
function merge(rules: readonly Rule[]): Rule[] {
  const runs: Rule[][] = [];
  let openKey: string | false = false;
  for (const rule of rules) {
    const key = depthOf(rule.condition) < MAX_DEPTH && JSON.stringify(rule.source);
    if (key && key === openKey) runs.at(-1)!.push(rule);
    else runs.push([rule]);
    openKey = key;
  }
  return runs.map((run) => ({
    condition: anyOf(run.map(({ condition }) => condition)),
    source: run[0]!.source,
  }));
}

export type Refusal = 'unsupported' | 'over-budget';

/** The rules for the browser. It ends at the first that cannot be given, so none can jump the queue. */
export class RuleList {
  /** Why the list has ended. */
  refusal: Refusal | undefined;
  #rules: Rule[] = [];
  #isUnderstood: ((rule: Rule) => boolean) | undefined;

  constructor(isUnderstood: ((rule: Rule) => boolean) | undefined) {
    this.#isUnderstood = isUnderstood;
    if (!isUnderstood) this.refusal = 'unsupported';
  }

  /** Adds all of `rules` or, giving the reason, none. */
  add(rules: Rule[]): Refusal | undefined {
    if (this.refusal) return this.refusal;
    const all = [...this.#rules, ...rules];
    const merged = merge(all);
    const size = merged.reduce((sum, { condition }) => sum + sizeOf(condition), 0);
    if (merged.length > MAX_RULES || size > MAX_CONDITIONS) this.refusal = 'over-budget';
    else if (!rules.every((rule) => this.#isUnderstood?.(rule))) this.refusal = 'unsupported';
    else this.#rules = all;
    return this.refusal;
  }

  get rules(): Rule[] {
    return merge(this.#rules);
  }
}
