import type { Finding, Step } from '../types';

export type Draft = Omit<Finding, 'seen'>;

function keyOf({ kind, url, message }: Draft): string {
  // An error is the same error before and after an update, and on any page.
  if (kind === 'script-error') return message.replace(/^[^:]*/, kind);
  return `${kind} ${kind === 'limit' ? message : url}`;
}

/** A list of findings, in which one that recurs on many pages appears once. */
export class Findings {
  private readonly byKey = new Map<string, Finding>();

  get list(): Finding[] {
    return [...this.byKey.values()];
  }

  add(draft: Draft, step?: Step): void {
    const key = keyOf(draft);
    if (!this.byKey.has(key)) this.byKey.set(key, { ...draft, seen: [] });
    const { seen } = this.byKey.get(key)!;
    if (step && !seen.some(({ url, from }) => url === step.url && from === step.from)) {
      seen.push(step);
    }
  }
}

export interface Verdicts {
  faults: Findings;
  warnings: Findings;
}
