import { parseArgs } from 'node:util';
import { BuildError, messageOf } from '../BuildError';
import { nearest } from '../options/nearest';

export const help = `Switchyard makes a built site work offline.

Usage: switchyard build <folder> [flags]

Writes <folder>/sw.js, a service worker that stores the site's files on a
visitor's first visit, and prints the line that registers it. Run it after each
build of the site. It recognises the output of Next.js, SvelteKit, Nuxt, Astro
and VitePress. For a Next.js server, name .next, and it writes public/sw.js.

  --app-shell <page>     for a single-page app: answer every route with this page
  --offline-page <page>  show this page when another cannot be loaded
  --base <path>          the path that the site is served under, such as /app/
  --budget <size>        install at most this much on a first visit, such as
                         300kB gzipped, and store other files when they are used
  --verify <strict|off>  the worker compares each download with the built file,
                         and by default allows for a CDN that rewrites files;
                         strict accepts exact copies only, off compares nothing
  --kill-switch          let ?kill-sw=true remove the worker from a browser
  --worker <file>        bundle a worker of your own, in JavaScript or TypeScript
  --config <file>        read more options from this file; the default is
                         switchyard.config.* or workbox-config.*, if there is one
  --json                 print the result, or the error, as one line of JSON

Examples:

  switchyard build dist
  switchyard build dist --app-shell index.html --base /app/

To prove in a browser that the site works offline:

  switchyard check <folder or URL>      see switchyard check --help

To make the tools that use Workbox use Switchyard:

  switchyard move-over [--dry-run]

In place of workbox-cli, with the same configuration file:

  switchyard generateSW [config file] [--watch] [--json]
  switchyard injectManifest [config file] [--watch] [--json]

--help prints this text, and --version the version. A failed build exits with 1
and leaves the old worker as it was.`;

const options = {
  'app-shell': { type: 'string' },
  'offline-page': { type: 'string' },
  base: { type: 'string' },
  budget: { type: 'string' },
  verify: { type: 'string' },
  'kill-switch': { type: 'boolean' },
  worker: { type: 'string' },
  config: { type: 'string' },
  watch: { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export type Flags = ReturnType<typeof parseArgs<{ options: typeof options }>>['values'];

const flagsOf = {
  build: [
    'app-shell',
    'offline-page',
    'base',
    'budget',
    'verify',
    'kill-switch',
    'worker',
    'config',
    'json',
  ],
  generateSW: ['config', 'watch', 'json'],
  injectManifest: ['config', 'watch', 'json'],
  help: [],
};

/** With those that read their own arguments. */
const commands = [...Object.keys(flagsOf), 'check', 'move-over'];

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
    const [, flag] = /--([\w-]+)/.exec(messageOf(error)) ?? [];
    if (!flag || !Object.hasOwn(options, flag)) refuse(messageOf(error));
    const takesValue = options[flag as keyof typeof options].type === 'string';
    refuse(takesValue ? `--${flag} needs a value after it.` : `--${flag} takes no value.`);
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
    if (commands.includes(name)) refuse(`Put ${name} first, and the flags after it.`);
    refuse(`There is no command "${name}". Did you mean ${nearest(name, commands)}?`);
  }
  const command = name as keyof typeof flagsOf;
  if (extra !== undefined) {
    refuse(
      `${command} takes one path, but "${extra}" is a second. Put a path with spaces in quotes.`,
    );
  }
  for (const [flag, value] of Object.entries(flags)) {
    if (!(flagsOf[command] as string[]).includes(flag))
      refuse(`${command} has no --${flag}. Remove that flag.`);
    if (value === '') refuse(`--${flag} is empty. Give it a value, or remove it.`);
  }
  if (operand === '')
    refuse(`The path after ${command} is empty. If it is a variable, check that it is set.`);
  return { command, operand, flags };
}
