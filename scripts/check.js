// The quick check: types, and the tests that need neither a browser nor a build. Side by side.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { root } from './lib/run.js';
import { install } from './lib/set-up.js';

/** @param {...string} args @returns {Promise<boolean>} */
async function passes(...args) {
  const [status] = await once(
    spawn(process.execPath, args, { cwd: root, stdio: 'inherit' }),
    'exit',
  );
  return status === 0;
}

async function typesPass() {
  const results = [];
  for (const project of ['.', 'packages/window', 'packages/build']) {
    results.push(await passes('node_modules/typescript/bin/tsc', '-p', project));
  }
  return results.every(Boolean);
}

install();
const [types, tests] = await Promise.all([
  typesPass(),
  passes('node_modules/jest/bin/jest.js', '--selectProjects', 'unit', 'node'),
]);
console.log(`Types ${types ? 'pass' : 'FAIL'}. Logic tests ${tests ? 'pass' : 'FAIL'}.`);
process.exitCode = types && tests ? 0 : 1;
