// The lines that make each package manager install the stand-ins in place of Workbox's packages.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { BuildError } from '../BuildError';
import { readText } from '../files/readText';
import type { OutputFile } from '../files/writeFiles';
import { isFields, type Fields, type Project } from './project';
import { STAND_IN_FOLDER } from './standInPackages';

/** A file's new text, and a line for each setting in it that changed. */
export interface Edit extends OutputFile {
  changes: string[];
}

const PNPM_SETTINGS = 'pnpm-workspace.yaml';

const dependencyFields = ['dependencies', 'devDependencies', 'optionalDependencies'];

/** The fields of package.json in which the project itself asks for this package. */
export const fieldsNaming = (fields: Fields, name: string): string[] =>
  dependencyFields.filter((field) => isFields(fields[field]) && name in fields[field]);

const specOf = ({ manager }: Project, name: string): string =>
  manager === 'npm' ? `file:${STAND_IN_FOLDER}/${name}` : `link:./${STAND_IN_FOLDER}/${name}`;

/** Sets the value at `path`. Describes the change, if it is one. */
function set(fields: Fields, path: string[], value: string): string[] {
  let parent = fields;
  for (const key of path.slice(0, -1)) {
    const child = (parent[key] ??= {});
    if (!isFields(child)) throw new BuildError(`"${key}" in package.json must be an object.`);
    parent = child;
  }
  const key = path.at(-1)!;
  const old = parent[key];
  if (old === value) return [];
  parent[key] = value;
  const was = old === undefined ? '' : ` (was ${JSON.stringify(old)})`;
  return [`${path.join('.')}: "${value}"${was}`];
}

/** Keeps the indentation and the line endings of the old text. */
function format(fields: Fields, old: string): string {
  const indent = /^[ \t]+(?=")/m.exec(old)?.[0] ?? '  ';
  return `${JSON.stringify(fields, null, indent)}\n`.replaceAll('\n', lineEndOf(old));
}

const lineEndOf = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');

function editPackageJSON(project: Project, names: string[], withOverrides: boolean): Edit {
  const { manager } = project;
  const fields = structuredClone(project.fields);
  const overrides = { npm: ['overrides'], pnpm: ['pnpm', 'overrides'], yarn: ['resolutions'] };
  const changes = names.flatMap((name) => {
    const spec = specOf(project, name);
    const direct = fieldsNaming(fields, name);
    // An override alone is not enough. npm would look for its folder from each package that depends
    // on it, and pnpm would keep the locked Workbox for a tool that has it as a peer dependency.
    if (direct.length === 0) {
      direct.push(fieldsNaming(fields, '@switchyard/build')[0] ?? 'devDependencies');
    }
    const override = manager === 'npm' ? `$${name}` : spec;
    return [
      ...direct.flatMap((field) => set(fields, [field, name], spec)),
      ...(withOverrides ? set(fields, [...overrides[manager], name], override) : []),
    ];
  });
  return { path: 'package.json', text: format(fields, project.text), changes };
}

/** The text of pnpm's settings file, if overrides belong there and not in package.json. */
function pnpmSettings({ folder, manager, fields }: Project): string | undefined {
  if (manager !== 'pnpm') return undefined;
  const path = join(folder, PNPM_SETTINGS);
  const text = existsSync(path) ? readText(path, PNPM_SETTINGS) : '';
  // pnpm takes its overrides from one of the two files, and from version 11 only from this one.
  const version = /pnpm[@/](\d+)/.exec(
    `${String(fields.packageManager)} ${process.env.npm_config_user_agent}`,
  );
  return /^overrides:/m.test(text) || Number(version?.[1]) >= 11 ? text : undefined;
}

function editPnpmSettings(project: Project, names: string[], old: string): Edit {
  const end = lineEndOf(old);
  const lines = old.trim() ? old.trimEnd().split(end) : [];
  if (!/^overrides:/m.test(old)) lines.push('overrides:');
  const start = lines.findIndex((line) => /^overrides:\s*(#.*)?$/.test(line)) + 1;
  const after = lines.findIndex((line, index) => index >= start && /^[^\s#]/.test(line));
  const block = lines.slice(start, after < 0 ? undefined : after).join('\n');
  const entry = (name: string): string => `${name}: ${specOf(project, name)}`;
  const missing = names.filter((name) => !block.includes(entry(name)));
  const isTaken = (name: string): boolean => new RegExp(`^ +["']?${name}["']?:`, 'm').test(block);
  if (start === 0 || missing.some(isTaken)) {
    throw new BuildError(
      `Could not add to "overrides" in ${PNPM_SETTINGS}. Write its entries one to a line, remove any for ${names.join(' or ')}, and run this command again.`,
    );
  }
  const indent = /^ +(?=[^\s#])/m.exec(block)?.[0] ?? '  ';
  lines.splice(start, 0, ...missing.map((name) => indent + entry(name)));
  const changes = missing.map((name) => `overrides.${entry(name)}`);
  return { path: PNPM_SETTINGS, text: lines.join(end) + end, changes };
}

/** The edits that put a stand-in in the place of each of these packages. */
export function overrideEdits(project: Project, names: string[]): Edit[] {
  const settings = pnpmSettings(project);
  const edits = [editPackageJSON(project, names, settings === undefined)];
  if (settings !== undefined) edits.push(editPnpmSettings(project, names, settings));
  return edits.filter(({ changes }) => changes.length > 0);
}
