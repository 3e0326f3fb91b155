import { cacheKeys } from '../browser/inPage';
import type { PageRequest } from '../browser/Requests';
import type { Visit } from '../browser/Tab';
import type { Visitor } from '../browser/Visitor';
import type { Outcome, Step } from '../types';
import { pathOf, withoutRevision } from '../urls';
import { Baseline, isFaulty, type Trouble } from './compare';
import { retrace } from './crawl';
import { explain, type Stored } from './explain';
import type { Draft, Verdicts } from './Findings';
import type { Run } from './Run';

export interface OfflineTest {
  /** The visitor who goes offline. */
  visitor: Visitor;
  /** The visitor who shows what the site does online, often the same one. */
  onlineVisitor: Visitor;
  online: Map<Step, Visit>;
  /** Whether the visitor came back after a deploy. */
  afterUpdate?: boolean;
  /** Further grounds to take a step a second time. */
  isSuspect?: (visit: Visit) => Promise<boolean>;
}

export interface OfflineResult {
  outcomes: Map<Step, Outcome>;
  /** The last time that each step was taken. */
  online: Map<Step, Visit>;
  offline: Map<Step, Visit>;
}

export async function storedBy(run: Run, visitor: Visitor): Promise<Stored> {
  const tab = await visitor.newTab();
  // Any document of the origin can read its caches, but the worker may have broken some.
  const documents = [run.url, ...visitor.workers.map(({ scriptURL }) => scriptURL)];
  let keys: string[] | undefined;
  for (const url of documents) {
    if (!keys && !(await tab.visit({ url })).failure) keys = await tab.run(cacheKeys);
  }
  await tab.close();
  const urls = (keys ?? []).map((key) => new URL(withoutRevision(key)));
  return { urls: urls.filter(({ origin }) => origin === run.origin), scopes: visitor.scopes };
}

/** A link that is broken for everyone is no offline fault. A page that only the worker breaks is. */
async function reportOnline(run: Run, step: Step, visit: Visit, to: Verdicts): Promise<void> {
  const { url } = step;
  const { status } = await run.reference.answer(url);
  if (status === 200) {
    const cause = 'The host serves this page, so the worker is what breaks it.';
    const fix =
      "Mend the worker's fetch handler. It must not answer a navigation with a response that followed a redirect.";
    const message = `${url} fails online too: ${visit.failure}.`;
    to.faults.add({ kind: 'page', url, message, cause, fix }, step);
    return;
  }
  to.warnings.add(
    {
      kind: 'online',
      url,
      message: `${url} does not load online either (${visit.failure}), so that was not tried offline.`,
      cause: 'The link is broken, or only a client router knows the page.',
      fix: 'Mend the link. For a single-page app, build the worker with --app-shell (navigateFallback).',
    },
    step,
  );
}

async function reportTrouble(
  run: Run,
  step: Step,
  trouble: Trouble,
  { stored, when }: { stored: Stored; when: string },
  { faults, warnings }: Verdicts,
): Promise<void> {
  const { url } = step;
  async function failedRequest(request: PageRequest): Promise<Draft> {
    const answer = request.method === 'GET' ? await run.reference.answer(request.url) : undefined;
    const message = `${request.method} ${request.url} fails ${when}: ${request.failure}.`;
    return { kind: 'request', url: request.url, message, ...explain(request, stored, answer) };
  }
  const [failed] = [...trouble.requests, ...(trouble.page ? trouble.harmless : [])];
  const consequence = failed && {
    cause: `It probably follows from the failed request for ${pathOf(failed.url)}.`,
    fix: 'Make that request work offline.',
  };
  const scriptError = (error: string): Draft => ({
    kind: 'script-error',
    url,
    message: `A script throws ${when}, but not online: ${error}`,
    ...(consequence ?? {
      cause: 'The script expects something that it gets only from the network.',
      fix: 'Open the page with the server stopped. The console shows the error with its stack.',
    }),
  });

  if (trouble.page) {
    const explanation =
      (trouble.requests.length > 0 && consequence) ||
      explain({ url, method: 'GET', isPage: true }, stored, await run.reference.answer(url));
    const message = `${url} fails ${when}: ${trouble.page}.`;
    faults.add({ kind: 'page', url, message, ...explanation }, step);
  }
  if (trouble.reloaded) {
    warnings.add(
      {
        kind: 'reload',
        url,
        message: `A click on a link to ${url} loads the whole page ${when}, but not online.`,
        cause: 'The client router could not get its data, and fell back to a page load.',
        fix: "To keep the page's state, have the worker answer the router's requests.",
      },
      step,
    );
  }
  for (const request of trouble.requests) faults.add(await failedRequest(request), step);
  for (const request of trouble.harmless) warnings.add(await failedRequest(request), step);
  for (const error of trouble.errors) faults.add(scriptError(error), step);
  for (const error of trouble.excusedErrors) warnings.add(scriptError(error), step);
}

/**
 * Takes each step offline. Those that fail are taken again, online and then offline, and only what
 * fails twice is a fault. That gives a file that is stored on use another chance to be used, and
 * shows which parts of a page differ with every visit.
 */
export async function testOffline(
  run: Run,
  test: OfflineTest,
  verdicts: Verdicts,
): Promise<OfflineResult> {
  const { visitor, onlineVisitor, isSuspect } = test;
  const when = test.afterUpdate ? 'offline after the update' : 'offline';
  const baseline = new Baseline(run.settings.isIgnored);
  baseline.add(test.online);
  const online = new Map(test.online);
  const working = (steps: Step[]): Step[] => steps.filter((step) => baseline.works(step));

  /** A page may ask for other files offline, and those may be missing from the host as well. */
  async function existing(requests: PageRequest[]): Promise<PageRequest[]> {
    const kept: PageRequest[] = [];
    for (const request of requests) {
      const isNew = request.method === 'GET' && !baseline.hasSucceeded(request.url);
      if (!isNew || (await run.reference.answer(request.url)).status !== 404) kept.push(request);
    }
    return kept;
  }

  async function judge(step: Step, visit: Visit): Promise<Trouble> {
    const { requests, harmless, ...rest } = baseline.compare(step, visit);
    return { ...rest, requests: await existing(requests), harmless: await existing(harmless) };
  }

  const offline = await run.offline(visitor, () =>
    retrace(run, visitor, working([...online.keys()]), `Opening pages ${when}`),
  );
  const suspects: Step[] = [];
  for (const [step, before] of online) {
    const visit = offline.get(step);
    const isBroken = visit
      ? !visit.skipped && isFaulty(await judge(step, visit))
      : step.from === undefined;
    const isOdd = (await isSuspect?.(before)) || (visit && (await isSuspect?.(visit)));
    if (isBroken || isOdd) suspects.push(step);
  }
  if (suspects.length > 0) {
    const again = await retrace(run, onlineVisitor, suspects, 'Trying failures again online');
    baseline.add(again);
    for (const [step, visit] of again) online.set(step, visit);
    await onlineVisitor.closeTabs();
    const second = await run.offline(visitor, () =>
      retrace(run, visitor, working(suspects), 'Trying failures again offline', (step, view) =>
        baseline.looksRight(step, view),
      ),
    );
    for (const [step, visit] of second) offline.set(step, visit);
  }

  const outcomes = new Map<Step, Outcome>();
  let stored: Stored | undefined;
  for (const [step, before] of online) {
    const visit = offline.get(step);
    outcomes.set(step, 'skipped');
    if (step.from === undefined && before.failure) await reportOnline(run, step, before, verdicts);
    if (!visit || visit.skipped || !baseline.works(step)) continue;
    const trouble = await judge(step, visit);
    outcomes.set(step, isFaulty(trouble) ? 'failed' : trouble.reloaded ? 'reloaded' : 'passed');
    const remarks = trouble.harmless.length + trouble.excusedErrors.length;
    if (outcomes.get(step) === 'passed' && remarks === 0) continue;
    stored ??= await storedBy(run, visitor);
    await reportTrouble(run, step, trouble, { stored, when }, verdicts);
  }
  return { outcomes, online, offline };
}
