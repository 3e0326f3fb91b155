import { crawl } from './audit/crawl';
import { Findings, type Draft, type Verdicts } from './audit/Findings';
import { saveGroups } from './audit/groups';
import { install } from './audit/install';
import { testOffline } from './audit/offline';
import { Run } from './audit/Run';
import { testUpdate } from './audit/update';
import { Chromium } from './browser/Chromium';
import { findBrowser } from './browser/findBrowser';
import { localURL } from './host/forward';
import { Host, toBase } from './host/Host';
import { Reference } from './host/Reference';
import { toSettings } from './settings';
import { sizeText } from './sizes';
import type { CheckOptions, CheckReport, Outcome, PageResult, Step } from './types';
import { pathOf } from './urls';

type Measurements = Pick<CheckReport, 'worker' | 'pages' | 'leftOut' | 'bytes'>;

function overLimit(run: Run, what: string, bytes: number, flag: string, limit: number): Draft {
  const largest = run.traffic.hits.toSorted((a, b) => b.bytes - a.bytes).slice(0, 3);
  return {
    kind: 'limit',
    url: run.url,
    message: `${what} downloads ${sizeText(bytes)}, which is over ${flag} ${sizeText(limit)}.`,
    cause: `The largest files are ${largest.map((hit) => `${hit.path} (${sizeText(hit.bytes)})`).join(', ')}.`,
    fix: 'Precache less, with --budget or globIgnores, or raise the limit.',
  };
}

function pageResults(outcomes: Map<Step, Outcome>): PageResult[] {
  const pages = new Map<string, PageResult>();
  for (const [{ url, from }, outcome] of outcomes) {
    if (from === undefined) pages.set(url, { url, load: outcome, click: 'skipped' });
    else pages.get(url)!.click = outcome;
  }
  return [...pages.values()];
}

async function audit(
  run: Run,
  { site, from, unvisited }: CheckOptions,
  previous: Reference | undefined,
  verdicts: Verdicts,
): Promise<Measurements> {
  const { maxInstall, maxUpdate, onProgress } = run.settings;
  const bytes: CheckReport['bytes'] = { install: null, update: null };
  onProgress({ stage: 'Installing the worker' });
  const first = await install(run);
  if (first.failure) {
    verdicts.faults.add(first.failure);
    return { worker: null, pages: [], leftOut: [], bytes };
  }
  const { visitor, page, worker } = first;
  for (const warning of first.warnings) verdicts.warnings.add(warning);
  bytes.install = first.bytes;
  if (first.bytes > maxInstall) {
    verdicts.faults.add(overLimit(run, 'A first visit', first.bytes, '--max-install', maxInstall));
  }

  // With `unvisited`, someone else browses the site, so the visitor has seen only the first page.
  const other = unvisited ? await install(run, page) : first;
  const onlineVisitor = other.failure ? await run.newVisitor() : other.visitor;
  const start = [run.url, page];
  const { visits, leftOut } = await crawl(run, onlineVisitor, {
    stage: 'Opening pages online',
    start,
  });
  if (!unvisited) await saveGroups(run, visitor, first, verdicts);
  const { outcomes } = await testOffline(run, { visitor, onlineVisitor, online: visits }, verdicts);

  if (from !== undefined && previous) {
    for (const each of new Set([visitor, onlineVisitor])) await each.leave();
    const steps = [...visits.keys()];
    const onDownloaded = (size: number): void => {
      bytes.update = size;
      if (size <= maxUpdate) return;
      verdicts.faults.add(overLimit(run, 'The update', size, '--max-update', maxUpdate));
    };
    await testUpdate(run, { from, to: site, previous, steps, onDownloaded }, verdicts);
  }
  return { worker, pages: pageResults(outcomes), leftOut, bytes };
}

/**
 * Opens a site in a real browser, and reports whether it works offline and takes its updates.
 * A site with faults resolves with `ok: false`. It rejects only if the check could not run.
 */
export async function check(options: CheckOptions): Promise<CheckReport> {
  const { site, from, signal } = options;
  const settings = toSettings(options);
  const base = toBase(options.base);
  signal?.throwIfAborted();

  const opened: { close(): Promise<void> }[] = [];
  async function startHost(source: string): Promise<Host> {
    const host = await Host.start(source, { base });
    opened.push(host);
    return host;
  }
  const referenceTo = async (source: string): Promise<Reference> =>
    new Reference(await startHost(source), settings.timeoutMs);
  let stop = (): void => {};

  try {
    const host = await startHost(site);
    const reference = await referenceTo(site);
    const previous = from === undefined ? undefined : await referenceTo(from);
    const url = (localURL(site) ?? new URL(host.url)).origin + pathOf(host.url);

    const executable = findBrowser(options.browser);
    const browser = new Chromium(new URL(url), host.port);
    opened.unshift(browser);
    await browser.launch(executable, signal === undefined);
    // Without its browser, whatever the check is waiting for throws.
    stop = () => void browser.close();
    signal?.throwIfAborted();
    signal?.addEventListener('abort', stop);

    const run = new Run(url, base, settings, host, reference, browser);
    const verdicts = { faults: new Findings(), warnings: new Findings() };
    const measured = await audit(run, options, previous, verdicts).catch((error: unknown) => {
      throw browser.signal.reason ?? error;
    });
    signal?.throwIfAborted();
    const [faults, warnings] = [verdicts.faults.list, verdicts.warnings.list];
    const blockedOrigins = [...browser.blockedOrigins].sort();
    return { ok: faults.length === 0, url, ...measured, faults, warnings, blockedOrigins };
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener('abort', stop);
    for (const each of opened) await each.close();
  }
}
