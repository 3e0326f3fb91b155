import { basename, dirname } from 'node:path';

/** Whether `path` is the worker or its source map. */
export const isWorkerFile = (path: string, swDest: string): boolean =>
  path === swDest || path === `${swDest}.map`;

/** Whether Workbox would take `path` for the runtime that it writes beside a generated worker. */
export const isWorkboxRuntime = (path: string, swDest: string): boolean =>
  dirname(path) === dirname(swDest) && /^workbox-.*\.js(\.map)?$/.test(basename(path));
