// What a run of jest covers. scripts/test.js sets SWITCHYARD_SUITE to `quick` or `all`.
import { findEngines } from './engines.js';

/** The files that run only in `npm run test:all`, or when the command line names them. */
const longFiles = [
  /\.long\.test\.ts$/,
  // Each needs another install than the one from tarballs: one with Vite and webpack.
  /test\/build\/(vite|webpack)\.test\.ts$/,
  /test\/guides\/guides\.test\.ts$/,
  // They run four bundlers or the compiler over every package.
  /test\/distribution\/(bundlers|types|migration)\.test\.ts$/,
  // Hundreds of random cases, beside files that have a case for each rule.
  /test\/browser\/static-routing\/random\.test\.ts$/,
  /test\/browser\/(background-sync|strategies)\/model\.test\.ts$/,
  // Large tables of cases, each run with ours and again with Workbox or with no worker.
  /test\/(build|browser\/strategies)\/differential\.test\.ts$/,
  /test\/browser\/transparent\/oracle\.test\.ts$/,
];

/** @param {string} path */
export const isLong = (path) =>
  longFiles.some((pattern) => pattern.test(path.replaceAll('\\', '/')));

/**
 * The engines in which this run takes a browser suite. The quick run has one, which is Chromium if
 * that is installed, except for a smoke test or where `ENGINES` says otherwise.
 * @param {{smoke?: boolean}} [suite]
 */
export function enginesOfRun({ smoke } = {}) {
  const engines = findEngines();
  const isQuick = process.env.SWITCHYARD_SUITE === 'quick' && !process.env.ENGINES;
  return isQuick && !smoke ? engines.slice(0, 1) : engines;
}
