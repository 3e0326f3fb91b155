import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { BuildError, explained, messageOf } from './BuildError';
import { buildSite } from './command/buildSite';
import { runCheck } from './command/check';
import { help, parseArguments, type Arguments } from './command/parseArguments';
import { printable, siteText } from './command/report';
import { runWorkboxCommand } from './command/workboxCommand';
import { runMoveOver } from './move-over/runMoveOver';
import { packageFolder } from './packageFolder';

function version(): string {
  const text = readFileSync(join(packageFolder(), 'package.json'), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}

/** Writes for a person, or with `--json` one line for a program. */
class Printer {
  constructor(private readonly asJSON: boolean) {}

  result(data: object, text: string): void {
    console.log(this.asJSON ? JSON.stringify(data) : printable(text));
  }

  failure(thrown: unknown): void {
    const error = explained(thrown);
    if (this.asJSON) console.log(JSON.stringify({ error: messageOf(error) }));
    else console.error(error instanceof BuildError ? printable(error.message) : error);
  }
}

async function run({ command, operand, flags }: Arguments, printer: Printer): Promise<void> {
  if (command === 'help') {
    console.log(help);
  } else if (command === 'version') {
    printer.result({ version: version() }, version());
  } else if (command === 'build') {
    const report = await buildSite(operand, flags);
    printer.result(report, siteText(report));
  } else {
    await runWorkboxCommand(command, operand, flags, printer);
  }
}

/** The `switchyard` command. Gives its exit code. */
export async function main(args: string[] = process.argv.slice(2)): Promise<number> {
  if (args[0] === 'check') return runCheck(args.slice(1));
  if (args[0] === 'move-over') return runMoveOver(args.slice(1));
  const printer = new Printer(args.includes('--json'));
  try {
    await run(parseArguments(args), printer);
    return 0;
  } catch (error) {
    printer.failure(error);
    return 1;
  }
}
