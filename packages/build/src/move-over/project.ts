// Reads the project that is to move over: its package.json, its package manager and its lock file.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BuildError, messageOf } from '../BuildError';
import { readText } from '../files/readText';

export type Manager = 'npm' | 'pnpm' | 'yarn';

export type Fields = Record<string, unknown>;

export interface Project {
  folder: string;
  manager: Manager;
  /** The text of package.json, and what it parses to. */
  text: string;
  fields: Fields;
  /** The text of the lock file, which names every package that is installed. */
  lock: string;
}

const lockFiles: Record<string, Manager> = {
  'npm-shrinkwrap.json': 'npm',
  'package-lock.json': 'npm',
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
};

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const lockFilesIn = (folder: string): string[] =>
  Object.keys(lockFiles).filter((name) => existsSync(join(folder, name)));

function parse(text: string): Fields {
  let fields: unknown;
  try {
    fields = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw new BuildError(`package.json is not valid JSON: ${messageOf(cause)}`, { cause });
  }
  if (!isFields(fields)) throw new BuildError('package.json must hold an object.');
  return fields;
}

function noLockFile(folder: string): BuildError {
  for (let above = dirname(folder); above !== dirname(above); above = dirname(above)) {
    if (lockFilesIn(above).length > 0) {
      return new BuildError(
        `The lock file is in ${above}, and a package manager reads overrides only there. Install Switchyard in that folder, and run this command there.`,
      );
    }
  }
  return new BuildError(
    'This folder has no lock file of npm, pnpm or Yarn. Install the project, and run this command beside its package.json.',
  );
}

function lockFileOf(folder: string, { packageManager }: Fields): string {
  const found = lockFilesIn(folder);
  if (found.length === 0) throw noLockFile(folder);
  const declared = found.find((name) => String(packageManager).startsWith(`${lockFiles[name]}@`));
  if (!declared && new Set(found.map((name) => lockFiles[name])).size > 1) {
    throw new BuildError(
      `This folder has ${found.join(' and ')}. Delete the one that you do not use, or set "packageManager" in package.json.`,
    );
  }
  return declared ?? found[0]!;
}

export function readProject(folder: string): Project {
  if (!existsSync(join(folder, 'package.json'))) {
    throw new BuildError("There is no package.json here. Run this in your project's folder.");
  }
  const text = readText(join(folder, 'package.json'), 'package.json');
  const fields = parse(text);
  const lockFile = lockFileOf(folder, fields);
  const lock = readText(join(folder, lockFile), 'the lock file');
  return { folder, manager: lockFiles[lockFile]!, text, fields, lock };
}

/** Whether the lock file names this package. Each of its formats puts one of these around a name. */
export const uses = ({ lock }: Project, name: string): boolean =>
  new RegExp(`(?:^|[\\s"']|node_modules/|^ */)${name}["'@:]`, 'm').test(lock);
