import { relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { formatSize } from '../formatSize';
import { CONTENT, toResult, type Manifest } from '../manifest/Manifest';
import { totalTransferSize } from '../release/budget';
import type { Release } from '../release/planRelease';
import type { BuildResult } from '../types';

/** What `switchyard build --json` prints. */
export interface SiteReport extends BuildResult {
  /** The configuration file that was read. */
  config: string | null;
  /** The framework whose output was recognised. */
  framework: string | null;
  /** Whether any file differs from the last run's. */
  changed: boolean;
  /** How many URLs have no revision, since their names are hashed. */
  hashed: number;
  /** The gzipped bytes that installing costs a first visit, the worker's own included. */
  firstVisit: number;
  /** The files that a budget or a group leaves to be stored later. */
  deferred: { count: number; size: number };
  groups: { name: string; install: string; count: number; size: number }[];
  largest: { url: string; size: number }[];
  leftOut: { path: string; reason: string }[];
  /** The statement that registers the worker. */
  register: string;
  /** Where that statement goes, as lines of text. */
  howToRegister: string[];
}

type Outcome = Pick<
  SiteReport,
  'config' | 'framework' | 'howToRegister' | 'changed' | 'filePaths' | 'warnings' | 'register'
>;

const SHOWN = 5;

/** A larger first visit gets a warning. */
const LARGE_VISIT_BYTES = 5e6;

export function siteReport(
  whole: Manifest,
  release: Release,
  worker: string,
  outcome: Outcome,
): SiteReport {
  const manifest = { ...whole, entries: release.installed };
  const { count, size } = toResult(manifest);
  const deferred = toResult({ ...whole, entries: release.deferred });
  const firstVisit =
    gzipSync(worker).length +
    totalTransferSize(release.installed.flatMap((entry) => entry[CONTENT] ?? []));
  const largeVisit = `Every first visit downloads ${formatSize(firstVisit)}. To install only what the site needs to start, and store the rest as visitors use it, pass --budget, as in --budget 300kB.`;
  return {
    count,
    size,
    hashed: manifest.entries.filter(({ revision }) => revision === null).length,
    firstVisit,
    deferred: { count: deferred.count, size: deferred.size },
    groups: release.groups?.groups ?? [],
    largest: manifest.entries
      .toSorted((a, b) => b.size - a.size)
      .slice(0, SHOWN)
      .map(({ url, size }) => ({ url, size })),
    leftOut: manifest.leftOut
      .map(({ path, reason }) => ({ path, reason }))
      .sort((a, b) => (a.path < b.path ? -1 : 1)),
    ...outcome,
    warnings: [...outcome.warnings, ...(firstVisit > LARGE_VISIT_BYTES ? [largeVisit] : [])],
  };
}

const shown = (path: string): string => relative('.', path);

/** A file's name must not be able to send commands to the terminal. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n]/gu, (character) => encodeURIComponent(character));

function leftOutLines(leftOut: SiteReport['leftOut']): string[] {
  const byReason = new Map<string, string[]>();
  for (const { path, reason } of leftOut) {
    if (!byReason.has(reason)) byReason.set(reason, []);
    byReason.get(reason)!.push(path);
  }
  return [...byReason].map(([reason, paths]) => {
    const more = paths.length > SHOWN ? ` and ${paths.length - SHOWN} more` : '';
    return `${paths.slice(0, SHOWN).join(', ')}${more}: ${reason}`;
  });
}

const section = (title: string, lines: string[]): string[] =>
  lines.length > 0 ? ['', title, ...lines.map((line) => `  ${line}`)] : [];

const contents = ({ count, size }: Pick<BuildResult, 'count' | 'size'>): string =>
  `${count} ${count === 1 ? 'file' : 'files'}, ${formatSize(size)}`;

export function siteText(report: SiteReport): string {
  const { config, changed, hashed, largest, filePaths } = report;
  const worker = shown(filePaths[0]!);
  return [
    ...(config ? [`Using ${shown(config)}.`] : []),
    ...(report.framework ? [`Recognised the output of ${report.framework}.`] : []),
    changed ? `Wrote ${worker}.` : `${worker} is up to date.`,
    report.count === 0
      ? 'It precaches nothing.'
      : `It precaches ${contents(report)}${hashed > 0 ? ` (${hashed} with a hashed name)` : ''}.`,
    `A first visit downloads ${formatSize(report.firstVisit)}, gzipped and with the worker.`,
    ...(report.deferred.count > 0
      ? [`It stores ${contents(report.deferred)}, on use or on request.`]
      : []),
    ...section(
      'Groups:',
      report.groups.map((group) => `${group.name} (${group.install}): ${contents(group)}`),
    ),
    ...section(
      'Largest:',
      largest.map(({ url, size }) => `${formatSize(size).padStart(9)}  ${url}`),
    ),
    ...section('Left out:', leftOutLines(report.leftOut)),
    ...section('Warnings:', report.warnings),
    ...section('Register it in your pages:', report.howToRegister),
  ].join('\n');
}

export function resultText(result: BuildResult, config: string): string {
  return [
    `Using ${shown(config)}.`,
    `Wrote ${result.filePaths.map(shown).join(' and ')}.`,
    `It precaches ${contents(result)}.`,
    ...section('Warnings:', result.warnings),
  ].join('\n');
}
