import type { Visit } from '../browser/Tab';
import type { Visitor } from '../browser/Visitor';
import type { Reference } from '../host/Reference';
import type { CheckReport, Step } from '../types';
import type { Run } from './Run';

export interface Crawl {
  /** Each load and click, and what it did online. */
  visits: Map<Step, Visit>;
  leftOut: CheckReport['leftOut'];
}

interface CrawlOptions {
  stage: string;
  reference?: Reference;
  /** The first pages. */
  start?: string[];
  clicks?: boolean;
}

/** Opens the pages that links lead to, the nearest first, and then clicks one link to each. */
export function crawl(run: Run, visitor: Visitor, options: CrawlOptions): Promise<Crawl> {
  const { stage, reference = run.reference, start = [run.url], clicks = true } = options;
  const { settings } = run;
  const known = new Set(start);
  const pages = [...known];
  const linkedFrom = new Map<string, string>();
  const result: Crawl = { visits: new Map(), leftOut: [] };

  async function reasonToSkip(url: string): Promise<string | undefined> {
    if (!`${new URL(url).pathname}/`.startsWith(run.base)) return 'outside --base';
    if (settings.isIgnored(url)) return 'named by --ignore';
    if (pages.length >= settings.maxPages) return `over --max-pages ${settings.maxPages}`;
    const { status, type, leaves } = await reference.answer(url);
    if (leaves) return 'redirects to another origin';
    return status >= 200 && status < 300 && !type.includes('html') ? 'not a page' : undefined;
  }

  async function follow(from: string, { view }: Visit): Promise<void> {
    for (const { url, clickable } of view.links) {
      const isHere = url === from || url === view.url;
      if (clickable && !isHere && !linkedFrom.has(url)) linkedFrom.set(url, from);
      if (known.has(url)) continue;
      known.add(url);
      const reason = await reasonToSkip(url);
      if (reason) result.leftOut.push({ url, reason });
      else pages.push(url);
    }
  }

  return visitor.withTabs(async (share) => {
    let done = 0;
    async function take(steps: Step[]): Promise<void> {
      const visits = await share(steps, async (tab, step) => {
        const visit = await tab.visit(step);
        const links = clicks ? pages.filter((url) => linkedFrom.has(url)).length : 0;
        settings.onProgress({ stage, done: ++done, total: pages.length + links });
        return visit;
      });
      for (const [index, step] of steps.entries()) {
        const visit = visits[index]!;
        result.visits.set(step, visit);
        if (step.from === undefined && !visit.failure) await follow(step.url, visit);
      }
    }

    while (done < pages.length) await take(pages.slice(done).map((url) => ({ url })));
    const linked = clicks ? pages.filter((url) => linkedFrom.has(url)) : [];
    await take(linked.map((url) => ({ url, from: linkedFrom.get(url)! })));
    return result;
  });
}

/** Takes these steps again. `expected` says what a page should show, so that a slow one gets time. */
export async function retrace(
  run: Run,
  visitor: Visitor,
  steps: Step[],
  stage: string,
  expected?: (step: Step, view: Visit['view']) => boolean,
): Promise<Map<Step, Visit>> {
  let done = 0;
  const entries = await visitor.withTabs((share) =>
    share(steps, async (tab, step) => {
      const visit = await tab.visit(step, expected && ((view) => expected(step, view)));
      run.settings.onProgress({ stage, done: ++done, total: steps.length });
      return [step, visit] as const;
    }),
  );
  return new Map(entries);
}
