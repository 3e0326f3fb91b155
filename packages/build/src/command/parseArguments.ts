import { parseArgs } from 'node:util';
import { BuildError, messageOf } from '../BuildError';
import { nearest } from '../options/nearest';

export const help = `Usage: switchyard build <folder> [flags]

Precaches the site in <folder>, and writes <folder>/sw.js.

  --app-shell <page>     answer navigations to other URLs with this page
  --offline-page <page>  show this page when a navigation fails
  --base <path>          the path that the site is served under, such as /app/
  --worker <file>        bundle a worker of your own, in JavaScript or TypeScript
  --config <file>        in place of switchyard.config.* or workbox-config.*
  --json                 print the result, or the error, as JSON
  --help, --version

In place of workbox-cli:

  switchyard generateSW [config file] [--watch] [--json]
  switchyard injectManifest [config file] [--watch] [--json]`;

const options = {
  'app-shell': { type: 'string' },
  'offline-page': { type: 'string' },
  base: { type: 'string' },
  worker: { type: 'string' },
  config: { type: 'string' },
  watch: { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export type Flags = ReturnType<typeof parseArgs<{ options: typeof options }>>['values'];

const flagsOf = {
  build: ['app-shell', 'offline-page', 'base', 'worker', 'config', 'json'],
  generateSW: ['config', 'watch', 'json'],
  injectManifest: ['config', 'watch', 'json'],
  help: [],
};

export interface Arguments {
  command: keyof typeof flagsOf | 'version';
  operand?: string | undefined;
  flags: Flags;
}

function refuse(problem: string): never {
  throw new BuildError(`${problem}\nSee switchyard --help.`);
}

function parse(args: string[]): { values: Flags; positionals: string[] } {
  const given = parseArgs({ args, options, strict: false }).values;
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(options, name));
  if (unknown) {
    refuse(`There is no --${unknown}. Did you mean --${nearest(unknown, Object.keys(options))}?`);
  }
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    refuse(messageOf(error));
  }
}

export function parseArguments(args: string[]): Arguments {
  const { values: flags, positionals } = parse(args);
  const [name, operand, extra] = positionals;
  if (flags.version) return { command: 'version', flags };
  if (flags.help || args.length === 0) return { command: 'help', flags };
  if (name === undefined) refuse('Name a command, as in: switchyard build dist');
  if (name === 'wizard' || name === 'copyLibraries') {
    refuse(
      `There is no ${name}: "switchyard build <folder>" needs no set-up, and writes one file.`,
    );
  }
  if (!Object.hasOwn(flagsOf, name)) {
    refuse(`There is no command "${name}". Did you mean ${nearest(name, Object.keys(flagsOf))}?`);
  }
  const command = name as keyof typeof flagsOf;
  if (extra !== undefined) refuse(`"${extra}" is one too many. Put a path with spaces in quotes.`);
  for (const [flag, value] of Object.entries(flags)) {
    if (!(flagsOf[command] as string[]).includes(flag)) refuse(`${command} has no --${flag}.`);
    if (value === '') refuse(`--${flag} is empty.`);
  }
  if (operand === '') refuse(`The path after ${command} is empty.`);
  return { command, operand, flags };
}
