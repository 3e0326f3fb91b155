import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unescape } from 'node:querystring';
import { toPath } from '../files/toPath';
import type { GenerateSWOptions } from '../types';

/** A script that the host does not serve keeps the whole worker from starting. */
export function missingImports(options: GenerateSWOptions): string[] {
  const { importScripts = [], globDirectory, swDest } = options;
  if (!globDirectory) return [];
  const folders = [toPath(globDirectory), dirname(toPath(swDest))];
  const isMissing = (url: string): boolean => {
    if (/^([a-z][a-z\d+.-]*:|\/\/)/i.test(url)) return false;
    const path = unescape(url.replace(/[?#].*/s, ''));
    // The site may be served under a base path that the options do not name.
    const tails = path.split('/').map((_, index, names) => names.slice(index).join('/'));
    const files = path.startsWith('/') ? tails : [path];
    return !files.some((file) => folders.some((folder) => existsSync(join(folder, file))));
  };
  return importScripts
    .filter(isMissing)
    .map(
      (url) =>
        `importScripts names ${url}, but there is no such file in ${folders[0]}. Unless your server answers that URL, the worker cannot start. Add the file to the site, or correct the name.`,
    );
}
