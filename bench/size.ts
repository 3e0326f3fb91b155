import { readFileSync } from 'node:fs';
import { gzip, minifyWithParts } from './minify';
import { appShell, fullWorker, twoRoutes } from './workers';

/** What `test/size.test.ts` holds to a budget. */
export const sizedWorkers = {
  'App shell': appShell,
  'Two routes': twoRoutes(false),
  'Two routes with expiration': twoRoutes(true),
  'Precache, two routes, expiration and static routing': fullWorker,
};

export const loaders = {
  'The lite loader': 'packages/sw/dist/switchyard-sw.lite.js',
  'The full loader': 'packages/sw/dist/switchyard-sw.js',
};

export const gzippedFile = (path) => gzip(readFileSync(path));

const moduleName = (path) => path.replace(/^packages\/|^node_modules\/|\/dist(?=\/)|\.js$/g, '');

/** The minified bytes that each module adds to each of Switchyard's workers, largest first. */
export async function moduleRows() {
  const workers = Object.values(sizedWorkers);
  const rows = new Map();
  for (const [column, { Switchyard }] of workers.entries()) {
    const { parts } = await minifyWithParts(Switchyard);
    for (const [path, { bytesInOutput }] of Object.entries(parts)) {
      if (bytesInOutput === 0) continue;
      const name = path === '<stdin>' ? 'the worker itself' : moduleName(path);
      if (!rows.has(name)) rows.set(name, Array(workers.length).fill(0));
      rows.get(name)[column] = bytesInOutput;
    }
  }
  return [...rows]
    .sort(([, a], [, b]) => Math.max(...b) - Math.max(...a))
    .map(([name, sizes]) => [
      name,
      ...sizes.map((size) => (size ? size.toLocaleString('en') : '')),
    ]);
}
