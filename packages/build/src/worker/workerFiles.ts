import { basename, dirname } from 'node:path';

/** Tells the paths of the worker, its source map and the runtime that Workbox left beside it. */
export const isPartOfWorker =
  (swDest: string) =>
  (path: string): boolean =>
    path === swDest ||
    path === `${swDest}.map` ||
    (/^workbox-[\da-f]{8}\.js(\.map)?$/.test(basename(path)) && dirname(path) === dirname(swDest));
