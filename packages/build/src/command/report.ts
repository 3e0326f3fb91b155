import { relative } from 'node:path';
import { formatSize } from '../formatSize';
import { toResult, type Manifest } from '../manifest/Manifest';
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

export function siteReport(manifest: Manifest, outcome: Outcome): SiteReport {
  const { count, size } = toResult(manifest);
  return {
    count,
    size,
    hashed: manifest.entries.filter(({ revision }) => revision === null).length,
    largest: manifest.entries
      .toSorted((a, b) => b.size - a.size)
      .slice(0, SHOWN)
      .map(({ url, size }) => ({ url, size })),
    leftOut: manifest.leftOut
      .map(({ path, reason }) => ({ path, reason }))
      .sort((a, b) => (a.path < b.path ? -1 : 1)),
    ...outcome,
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

const contents = ({ count, size }: BuildResult): string =>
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
