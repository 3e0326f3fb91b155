import { fetchAll, lookForUpdate } from '../browser/inPage';
import type { PageRequest } from '../browser/Requests';
import type { Visitor } from '../browser/Visitor';
import type { Reference } from '../host/Reference';
import type { Step } from '../types';
import { pathOf, stem } from '../urls';
import { crawl, retrace } from './crawl';
import type { Explanation } from './explain';
import type { Verdicts } from './Findings';
import { saveGroups } from './groups';
import { install, installFailure } from './install';
import { storedBy, testOffline } from './offline';
import type { Run } from './Run';

export interface UpdateTest {
  /** The two releases, each a folder or a URL. */
  from: string;
  to: string;
  /** What the old release holds. */
  previous: Reference;
  /** The loads and clicks of the new release. */
  steps: Step[];
  /** Called with the update's bytes, while `run.traffic` holds its downloads. */
  onDownloaded(bytes: number): void;
}

/** Tells the old release's files from the new one's. */
class Changes {
  constructor(
    private readonly run: Run,
    private readonly previous: Reference,
  ) {}

  /** The digest that this URL had, if both releases have it and they differ. */
  async oldDigest(url: string): Promise<string | undefined> {
    if (this.run.settings.isIgnored(url)) return undefined;
    const [old, now] = await Promise.all([
      this.previous.answer(url),
      this.run.reference.answer(url),
    ]);
    const differs = old.status === 200 && now.status === 200 && old.digest !== now.digest;
    return differs ? old.digest : undefined;
  }

  async staleAmong(requests: PageRequest[]): Promise<string[]> {
    const stale: string[] = [];
    for (const { url, digest } of requests) {
      if (digest && digest === (await this.oldDigest(url))) stale.push(url);
    }
    return stale;
  }
}

async function whyStale(run: Run, visitor: Visitor, old: string[]): Promise<Explanation> {
  const [active] = visitor.workersThatAre('activated');
  if (!active || !old.includes(active.versionId)) {
    return {
      cause: 'The new worker is active, but it still answers with the copy that was stored before.',
      fix: 'Give the file a revision or a hashed name (see dontCacheBustURLsMatching), or serve it network-first. In a worker of your own, rename the cache with each release and delete the old one on activation.',
    };
  }
  const script = pathOf(active.scriptURL);
  const { status, type } = await run.reference.answer(active.scriptURL);
  if (status !== 200 || !type.includes('script')) {
    return {
      cause: `The new release has no worker at ${script}, so visitors keep the old one.`,
      fix: `Keep the worker at ${script} in every release.`,
    };
  }
  if (visitor.workersThatAre('installed').length > 0) {
    return {
      cause: 'The new worker still waits, although every tab was closed.',
      fix: 'Make sure that the old worker settles the promises that it gives to waitUntil().',
    };
  }
  return {
    cause: `${script} is the same in both releases, so the browser sees no update.`,
    fix: "Build the worker again after each build of the site. In a worker of your own, change the cache's version.",
  };
}

/** Fetches the stored files that changed, which no page may have asked for: lazy chunks and data. */
async function staleInStorage(
  run: Run,
  visitor: Visitor,
  page: string,
  changes: Changes,
  seen: Set<string>,
): Promise<{ online: string[]; offline: string[] }> {
  const changed: string[] = [];
  const key = (url: string): string => stem(new URL(url)) + new URL(url).search;
  const judged = new Set([...seen].map(key));
  for (const url of new Set((await storedBy(run, visitor)).urls.map(({ href }) => href))) {
    if (!judged.has(key(url)) && (await changes.oldDigest(url))) changed.push(url);
  }
  if (changed.length === 0) return { online: [], offline: [] };
  async function fetchChanged(): Promise<string[]> {
    const tab = await visitor.newTab();
    await tab.visit({ url: page });
    const requests = await tab.record(fetchAll, changed);
    await tab.close();
    return changes.staleAmong(requests);
  }
  // Stale-while-revalidate answers with the old copy once.
  let online = await fetchChanged();
  if (online.length > 0) {
    await run.quiet();
    online = await fetchChanged();
  }
  return { online, offline: await run.offline(visitor, fetchChanged) };
}

/** A visitor who has used the old release comes back after a deploy. */
export async function testUpdate(
  run: Run,
  { from, to, previous, steps, onDownloaded }: UpdateTest,
  verdicts: Verdicts,
): Promise<void> {
  const { host, settings } = run;
  settings.onProgress({ stage: 'Installing the old release' });
  await host.deploy(from);
  const first = await install(run);
  if (first.failure) {
    verdicts.warnings.add({
      kind: 'update-skipped',
      url: run.url,
      message: 'The update was not checked, because the old release installs no worker.',
      cause: first.failure.message,
      fix: 'Nothing needs fixing if this release is the first with a working worker. Otherwise, check the value of --from.',
    });
    return;
  }
  const { visitor, page } = first;
  const start = [run.url, page];
  await crawl(run, visitor, { stage: 'Using the old release', reference: previous, start });
  await run.rest(visitor);

  settings.onProgress({ stage: 'Updating' });
  await host.deploy(to);
  run.meter();
  const old = visitor.workers.map(({ versionId }) => versionId);
  visitor.workerErrors.length = 0;
  const tab = await visitor.newTab();
  await tab.visit({ url: page });
  await tab.run(lookForUpdate);
  await run.quiet();
  await run.waitOut(visitor, 'new', 'installing');
  const fresh = visitor.workers.filter(({ versionId }) => !old.includes(versionId));
  const hasFailed = fresh.every(({ status }) => ['redundant', 'installing'].includes(status));
  const script = first.worker;
  const [was, is] = await Promise.all([previous.answer(script), run.reference.answer(script)]);
  if (fresh.length > 0 && hasFailed && is.status === 200 && was.digest !== is.digest) {
    const failure = installFailure(run, visitor, tab);
    verdicts.faults.add({ ...failure, message: `In the update: ${failure.message}` });
    return;
  }
  // Closing the tab lets a waiting worker take over. The next visit may download more.
  await run.rest(visitor);
  await (await visitor.newTab()).visit({ url: page });
  await run.quiet();
  onDownloaded(run.traffic.bytes);
  await visitor.closeTabs();
  await saveGroups(run, visitor, first, verdicts);
  // Whatever stays old from here on is the worker's doing, not that of the host's cache headers.
  await visitor.forgetTheTransient();

  const changes = new Changes(run, previous);
  visitor.readsBodies = true;
  const result = await testOffline(
    run,
    {
      visitor,
      onlineVisitor: visitor,
      online: await retrace(run, visitor, steps, 'Opening pages online after the update'),
      afterUpdate: true,
      isSuspect: async ({ requests }) => (await changes.staleAmong(requests)).length > 0,
    },
    verdicts,
  );

  const stale = new Map<string, { states: Set<string>; steps: Step[] }>();
  const note = (url: string, state: string, ...where: Step[]): void => {
    if (!stale.has(url)) stale.set(url, { states: new Set(), steps: [] });
    stale.get(url)!.states.add(state);
    stale.get(url)!.steps.push(...where);
  };
  const seen = new Set<string>();
  const states = ['online', 'offline'] as const;
  for (const state of states) {
    for (const [step, { requests }] of result[state]) {
      for (const { url, digest } of requests) if (digest) seen.add(url);
      for (const url of await changes.staleAmong(requests)) note(url, state, step);
    }
  }
  const inStorage = await staleInStorage(run, visitor, page, changes, seen);
  for (const state of states) for (const url of inStorage[state]) note(url, state);

  const explanation = await whyStale(run, visitor, old);
  for (const [url, where] of stale) {
    const message = `${url} stays old after the update, ${[...where.states].join(' and ')}.`;
    const draft = { kind: 'stale', url, message, ...explanation } as const;
    verdicts.faults.add(draft);
    for (const step of where.steps) verdicts.faults.add(draft, step);
  }
}
