import { sizeText } from './sizes';
import type { CheckReport, Finding, Step } from './types';
import { pathOf } from './urls';

/** A site's text must not be able to send commands to the terminal, or start a line in a CI log. */
export const printable = (line: string): string => line.replace(/\p{Cc}/gu, encodeURIComponent);

const count = (number: number, noun: string): string =>
  `${number} ${noun}${number === 1 ? '' : 's'}`;

function some(items: string[], shown: number): string {
  const more = items.length > shown ? `, and ${items.length - shown} more` : '';
  return items.slice(0, shown).join(', ') + more;
}

const stepText = ({ url, from }: Step): string =>
  from === undefined ? `loading ${pathOf(url)}` : `clicking from ${pathOf(from)} to ${pathOf(url)}`;

const findingLines = (label: string, { message, seen, cause, fix }: Finding): string[] => [
  '',
  `${label}: ${message}`,
  ...(seen.length > 0 ? [`  Seen:  ${some(seen.map(stepText), 3)}`] : []),
  `  Cause: ${cause}`,
  `  Fix:   ${fix}`,
];

function offlineLine({ pages }: CheckReport): string {
  const [loads, clicks] = (['load', 'click'] as const).map((way) => {
    const tried = pages.map((page) => page[way]).filter((outcome) => outcome !== 'skipped');
    const passed = tried.filter((outcome) => outcome !== 'failed');
    return `${passed.length} of ${count(tried.length, way)}`;
  });
  return `Offline:     ${loads} and ${clicks} work`;
}

function leftOutLines({ leftOut }: CheckReport): string[] {
  return [...new Set(leftOut.map(({ reason }) => reason))].map((reason) => {
    const paths = leftOut.filter((link) => link.reason === reason).map(({ url }) => pathOf(url));
    return `Left out:    ${some(paths, 5)} (${reason})`;
  });
}

/** The report as the command prints it: plain lines with no colour, the verdict last. */
export function formatReport(report: CheckReport): string {
  const { ok, faults, warnings, worker, bytes, blockedOrigins } = report;
  const remarks = warnings.length > 0 ? `, ${count(warnings.length, 'warning')}` : '';
  return [
    `Checked ${report.url}`,
    ...warnings.flatMap((finding) => findingLines('Warning', finding)),
    ...faults.flatMap((finding) => findingLines('Fault', finding)),
    '',
    ...(worker ? [`Worker:      ${pathOf(worker)}`, offlineLine(report)] : []),
    ...(bytes.install === null ? [] : [`First visit: ${sizeText(bytes.install)}`]),
    ...(bytes.update === null ? [] : [`Update:      ${sizeText(bytes.update)}`]),
    ...leftOutLines(report),
    ...(blockedOrigins.length > 0 ? [`Blocked:     ${blockedOrigins.join(', ')}`] : []),
    ok ? `Passed: no faults${remarks}.` : `Failed: ${count(faults.length, 'fault')}${remarks}.`,
  ]
    .map(printable)
    .join('\n');
}
