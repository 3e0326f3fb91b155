import { constants } from 'node:os';
import { parseArgs } from 'node:util';
import { check } from './check';
import { CheckError, messageOf } from './CheckError';
import { formatReport, printable } from './formatReport';
import type { CheckOptions, Progress } from './types';

const help = `Usage: switchyard check <folder or local URL> [flags]

Opens the site in a browser, and checks that it works offline and takes its updates.

  --from <folder or URL>  the previous release: also check the update from it
  --base <path>           the path that the site is served under, such as /app/
  --ignore <pattern>      a request or page that may fail, such as '/api/*'; repeatable
  --unvisited             pages must work offline even if they were never opened
  --max-pages <number>    how many pages to open; the default is 50
  --max-install <size>    fail if a first visit downloads more, such as 500kB
  --max-update <size>     fail if the update downloads more
  --timeout <seconds>     how long to wait for a page or a stalled install;
                          the default is 30
  --json                  print the report, or the error, as JSON
  --help                  print this text

It exits with 0 if the site passes, 1 if it has faults, and 2 if the check could not run.
It drives an installed Chrome, Chromium or Edge. CHROMIUM_BIN names one.`;

const text = { type: 'string' } as const;
const flags = {
  from: text,
  base: text,
  ignore: { type: 'string', multiple: true },
  unvisited: { type: 'boolean' },
  'max-pages': text,
  'max-install': text,
  'max-update': text,
  timeout: text,
  json: { type: 'boolean' },
} as const;

const usageError = (problem: string): CheckError =>
  new CheckError(`${problem}\nSee switchyard check --help.`);

function toOptions(args: string[]): CheckOptions {
  let parsed;
  try {
    parsed = parseArgs({ args, options: flags, allowPositionals: true });
  } catch (error) {
    throw usageError(messageOf(error).replace(/\. To specify a positional.*/s, '.'));
  }
  const { values, positionals } = parsed;
  const [site, extra] = positionals;
  if (!site) throw usageError('Name a folder or a local URL, as in: switchyard check dist');
  if (extra !== undefined) {
    throw usageError(`"${extra}" is one too many. Put patterns and paths with spaces in quotes.`);
  }
  const [empty] = Object.entries(values).find(([, value]) => value === '') ?? [];
  if (empty) throw usageError(`--${empty} is empty. Give it a value, or leave it out.`);
  const number = (value?: string): number | undefined => (value ? Number(value) : undefined);
  return {
    site,
    from: values.from,
    base: values.base,
    ignore: values.ignore,
    unvisited: values.unvisited,
    maxPages: number(values['max-pages']),
    maxInstall: values['max-install'],
    maxUpdate: values['max-update'],
    timeoutSeconds: number(values.timeout),
  };
}

/** Prints a line for each stage, and one every few seconds in a long stage, as suits a CI log. */
function progressPrinter(): (progress: Progress) => void {
  let last = { stage: '', time: 0 };
  return ({ stage, done, total }) => {
    const isNew = stage !== last.stage;
    if (!isNew && Date.now() - last.time < 5000) return;
    last = { stage, time: Date.now() };
    console.error(isNew ? `${stage}...` : `  ${done} of ${total}`);
  };
}

/** `switchyard check`. Gives the exit code. The report goes to stdout, and progress to stderr. */
export async function runCommand(args: string[]): Promise<number> {
  if (args.includes('--help') || args.includes('-h')) {
    console.log(help);
    return 0;
  }
  const asJSON = args.includes('--json');
  const stopper = new AbortController();
  const { signal } = stopper;
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const stop = (name: (typeof signals)[number]): void =>
    stopper.abort(128 + constants.signals[name]);
  for (const name of signals) process.on(name, stop);
  try {
    const report = await check({ ...toOptions(args), signal, onProgress: progressPrinter() });
    console.log(asJSON ? JSON.stringify(report) : formatReport(report));
    return report.ok ? 0 : 1;
  } catch (error) {
    if (signal.aborted) return signal.reason as number;
    if (asJSON) console.log(JSON.stringify({ error: messageOf(error) }));
    else if (error instanceof CheckError) console.error(error.message.replace(/.+/g, printable));
    else console.error(error);
    return 2;
  } finally {
    for (const name of signals) process.off(name, stop);
  }
}
