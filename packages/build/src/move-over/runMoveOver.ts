import { existsSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { BuildError } from '../BuildError';
import { printable } from '../command/report';
import { writeFiles } from '../files/writeFiles';
import { fieldsNaming, overrideEdits } from './overrides';
import { readProject, type Project } from './project';
import { filesOfStandIn, STAND_IN_FOLDER, standInsFor } from './standInPackages';

const help = `Usage: switchyard move-over [--dry-run]

Makes the tools in this project that use workbox-build or workbox-webpack-plugin use Switchyard.
It writes small packages to ${STAND_IN_FOLDER}/, and the overrides that install them.

  --dry-run   say what would change, and change nothing`;

function checkInstalled({ folder, fields }: Project, name: string): void {
  // Yarn's Plug'n'Play has no node_modules, and a git URL under npm leaves no line in package.json.
  if (fieldsNaming(fields, name).length > 0) return;
  if (existsSync(join(folder, 'node_modules', name))) return;
  throw new BuildError(
    `${name} is not a dependency of this project. Install Switchyard's tarballs here first.`,
  );
}

/** Moves the project in `folder` over. Gives the report for the user. */
export function moveOver(folder: string, { dryRun = false } = {}): string {
  const project = readProject(folder);
  const standIns = standInsFor(project);
  if (standIns.length === 0) {
    throw new BuildError(
      'Nothing in the lock file uses workbox-build or workbox-webpack-plugin, so nothing was changed. To write a worker, run: switchyard build <folder>',
    );
  }
  for (const { source } of standIns) checkInstalled(project, source);

  const names = standIns.map(({ name }) => name);
  const edits = overrideEdits(project, names);
  // A file that is there stays as it is: the user may have formatted or changed it.
  const added = standIns
    .map((standIn) => ({
      ...standIn,
      files: filesOfStandIn(standIn).filter(({ path }) => !existsSync(join(folder, path))),
    }))
    .filter(({ files }) => files.length > 0);
  const files = [...edits, ...added.flatMap(({ files }) => files)];
  if (files.length === 0) return 'This project has already moved over. Nothing was changed.';
  if (!dryRun) writeFiles(files.map(({ path, text }) => ({ path: join(folder, path), text })));

  const [wrote, changed] = dryRun ? ['Would write', 'Would change'] : ['Wrote', 'Changed'];
  return [
    ...added.map(
      ({ name, source }) => `${wrote} ${STAND_IN_FOLDER}/${name}/, which leads to ${source}.`,
    ),
    ...edits.flatMap(({ path, changes }) => [
      `${changed} ${path}:`,
      ...changes.map((change) => `  ${change}`),
    ]),
    ...(dryRun
      ? []
      : ['', `Now run "${project.manager} install", and commit these files with the lock file.`]),
  ].join('\n');
}

/** `switchyard move-over`. Gives its exit code. */
export async function runMoveOver(args: string[]): Promise<number> {
  try {
    if (args.includes('--help') || args.includes('-h')) {
      console.log(help);
      return 0;
    }
    const unknown = args.find((arg) => arg !== '--dry-run');
    if (unknown !== undefined) throw new BuildError(`move-over takes no "${unknown}".\n\n${help}`);
    console.log(printable(moveOver(process.cwd(), { dryRun: args.length > 0 })));
    return 0;
  } catch (error) {
    console.error(error instanceof BuildError ? printable(error.message) : error);
    return 1;
  }
}
