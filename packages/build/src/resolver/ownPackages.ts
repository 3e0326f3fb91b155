// Where a bundler finds the Switchyard packages that a worker or a page imports.
import { basename, dirname, join } from 'node:path';
import { packageFolder } from '../packageFolder';

/**
 * An install from a git URL keeps the repository's layout, with every package in `packages/`. Only
 * npm also links them into `node_modules`, so in that layout they are found by their folders.
 */
const hasRepositoryLayout = (): boolean => basename(dirname(packageFolder())) === 'packages';

const packageOf = (specifier: string): string => specifier.split('/')[1] ?? '';

/** Matches each import of a package that is found from this one, so that a bundle has one copy. */
export function switchyardImport(): RegExp {
  const needed = 'core|plugins|precaching|recipes|routing|strategies|streams|window';
  const names = hasRepositoryLayout() ? `${needed}|pipeline|sw` : needed;
  return new RegExp(`^@switchyard/(?:${names})(?:/|$)`);
}

/** From inside its own folder, a package is found by its name and through its `exports`. */
export const folderToResolveFrom = (specifier: string): string =>
  hasRepositoryLayout() ? join(dirname(packageFolder()), packageOf(specifier)) : packageFolder();

export function notFound(specifier: string): string {
  const name = packageOf(specifier);
  return `Could not find "${specifier}". Check the spelling, and that @switchyard/${name} is installed: no Switchyard tarball brings another, so add switchyard-${name}-*.tgz to this project too.`;
}
