// `npm test`, and with `--all` `npm run test:all`. Sets up, then runs jest with the other arguments.
import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { allEngines, findEngines, noBrowser, onPath } from './lib/engines.js';
import { run } from './lib/run.js';
import { setUp } from './lib/set-up.js';

const isAll = process.argv[2] === '--all';
const jestArguments = process.argv.slice(isAll ? 3 : 2);

/** A container starts with no browser, and its root user needs no one's permission to add one. */
function installChromiumIfRoot() {
  if (process.getuid?.() !== 0 || !onPath('apt-get')) return;
  console.error('No browser was found. Installing Chromium...');
  const options = { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } };
  spawnSync('apt-get', ['update'], options);
  spawnSync('apt-get', ['install', '-y', 'chromium'], options);
}

/** The names of this run's engines. */
function requireEngines() {
  try {
    const required = isAll && !process.env.ENGINES ? allEngines : undefined;
    if (findEngines(required).length === 0) installChromiumIfRoot();
    const names = findEngines(required).map(({ name }) => name);
    if (names.length === 0) throw new Error(noBrowser);
    return names;
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
}

const engines = requireEngines();
setUp();

const absent = allEngines.filter((name) => !engines.includes(name));
const summary = `Browser engines: ${engines.join(', ')}.${absent.length ? ` Not run at all: ${absent.join(', ')}.` : ''}`;
process.on('exit', () => console.error(summary));

// One more than there are cores, to use the time in which a test waits for a browser's timer.
const workers = Math.min(availableParallelism() + 1, 8);
// Jest refuses a second `--maxWorkers`, and one beside `--runInBand`.
const setsWorkers = jestArguments.some((each) =>
  /^(-i$|-w|--run-?in-?band|--max-?workers)/i.test(each),
);
run(
  process.execPath,
  [
    'node_modules/jest/bin/jest.js',
    ...(setsWorkers ? [] : [`--maxWorkers=${workers}`]),
    ...jestArguments,
  ],
  { env: { SWITCHYARD_SUITE: isAll ? 'all' : 'quick' } },
);
