import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { BuildError } from '../BuildError';

/** The absolute path for an option's value, which may have been written on Windows. */
export function toPath(value: string, from = '.'): string {
  const asWritten = resolve(from, value);
  if (sep === '\\' || existsSync(asWritten)) return asWritten;
  if (/^[a-z]:[\\/]/i.test(value)) {
    throw new BuildError(`${value} is on a Windows drive. Give a path relative to the project.`);
  }
  return resolve(from, value.replaceAll('\\', '/'));
}

/** A path as globs and URLs spell it. */
export const withSlashes = (path: string): string => path.replaceAll(sep, '/');
