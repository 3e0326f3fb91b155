import { basename, dirname } from 'node:path';
import { isListFile } from '../release/lists';

/** Whether `path` is the worker, its source map or one of its lists of files. */
export const isWorkerFile = (path: string, swDest: string): boolean =>
  path === swDest || path === `${swDest}.map` || isListFile(path, swDest);

/** Whether Workbox would take `path` for the runtime that it writes beside a generated worker. */
export const isWorkboxRuntime = (path: string, swDest: string): boolean =>
  dirname(path) === dirname(swDest) && /^workbox-.*\.js(\.map)?$/.test(basename(path));
