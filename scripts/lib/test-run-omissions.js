// What a run leaves out is noted as it goes, by any of jest's processes, and listed at its end.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

const notesFile = () => join(process.env.SWITCHYARD_TEST_RUN, 'omissions');

/** @param {string} path */
const nameOf = (path) => relative(process.cwd(), path);

/**
 * Kept in the environment: files are chosen before the run has a folder, and jest loads this
 * module anew for the teardown.
 * @param {string[]} paths
 */
export function noteLongFiles(paths) {
  process.env.SWITCHYARD_LONG_FILES = JSON.stringify(paths.map(nameOf));
}

/**
 * Notes that a browser suite did not run in `engines`.
 * @param {string} path its test file
 * @param {string[]} engines
 * @param {boolean} isSkipped whether it ran in no other engine either
 */
export function noteEngines(path, engines, isSkipped) {
  appendFileSync(notesFile(), `${JSON.stringify({ file: nameOf(path), engines, isSkipped })}\n`);
}

const distinct = (values) => [...new Set(values)].sort();

/** The text for the end of the run, which is empty if nothing was left out. */
export function describeOmissions() {
  const notes = existsSync(notesFile())
    ? readFileSync(notesFile(), 'utf8').trim().split('\n').map(JSON.parse)
    : [];
  const byEngine = distinct(notes.flatMap(({ engines }) => engines)).map((engine) => {
    const { length } = distinct(
      notes.filter(({ engines }) => engines.includes(engine)).map(({ file }) => file),
    );
    return `in ${engine}, the browser tests of ${length} ${length === 1 ? 'file' : 'files'}`;
  });
  const skipped = notes
    .filter(({ isSkipped }) => isSkipped)
    .map(({ file, engines }) => `the skipped tests of ${file}, which need ${engines.join(' or ')}`);
  const longFiles = JSON.parse(process.env.SWITCHYARD_LONG_FILES ?? '[]');
  const lines = [...byEngine, ...distinct(skipped), ...distinct(longFiles)];
  return lines.length > 0 ? ['Left to "npm run test:all":', ...lines].join('\n  ') : '';
}
