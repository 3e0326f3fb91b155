import { statSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.js';

/** @param {string} path */
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Installs dependencies if they are missing or older than the lock file. */
export function install() {
  if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
    run('npm', ['ci', '--include=dev', '--ignore-scripts']);
  }
}

export function setUp() {
  install();
  run(process.execPath, ['scripts/build.js']);
}
