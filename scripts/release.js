// Runs every test, then builds, packs and checks every package. Publishes only when asked to.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { allEngines } from './lib/engines.js';
import { packForRegistry } from './lib/pack-for-registry.js';
import { packages } from './lib/packages.js';
import { root, run } from './lib/run.js';

const usage = 'Usage: npm run release -- [--out FOLDER] [--skip-tests | --skip-build | --publish]';

/** @param {string} message @returns {never} */
function fail(message) {
  console.error(message);
  process.exit(1);
}

function readOptions() {
  const flag = { type: 'boolean' };
  try {
    return parseArgs({
      options: { out: { type: 'string' }, 'skip-tests': flag, 'skip-build': flag, publish: flag },
    }).values;
  } catch (error) {
    fail(`${error.message}\n${usage}`);
  }
}

/** @param {string} path */
const readJSON = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

/** Two versions of core in one worker would each keep their own state. @param {string} version */
function checkPackages(version) {
  for (const folder of packages) {
    const found = readJSON(`packages/${folder}/package.json`).version;
    if (found !== version) {
      fail(`packages/${folder} is at ${found}, not ${version}. Use "npx lerna version".`);
    }
    if (!existsSync(join(root, 'packages', folder, 'README.md'))) {
      fail(`packages/${folder} has no README.md.`);
    }
  }
}

const options = readOptions();
if (options.publish) {
  if (options['skip-build']) fail(`Only a fresh build is published.\n${usage}`);
  if (options['skip-tests']) fail(`Only a tested build is published.\n${usage}`);
  const changes = execFileSync('git', ['status', '--porcelain'], { cwd: root, encoding: 'utf8' });
  if (changes) fail(`Commit these before publishing:\n${changes}`);
}
const { version } = readJSON('lerna.json');
checkPackages(version);
// The tests start with a build, so `--skip-build` skips them too.
if (!options['skip-build']) {
  if (!options['skip-tests'])
    run('npm', ['run', 'test:all'], { env: { ENGINES: allEngines.join() } });
  run(process.execPath, ['scripts/build.js']);
}

// `npm run` moves to the root, and leaves the caller's folder in INIT_CWD.
const out = options.out ? resolve(process.env.INIT_CWD ?? '.', options.out) : join(root, 'dist');
mkdirSync(out, { recursive: true });
run('npm', ['pack', '--workspaces', '--ignore-scripts', '--silent', '--pack-destination', out]);

const tarballs = packages.map((name) => join(out, `switchyard-${name}-${version}.tgz`));
for (const tarball of tarballs) {
  run(process.execPath, ['node_modules/.bin/publint', 'run', '--strict', tarball]);
  run(process.execPath, [
    'node_modules/.bin/attw',
    '--no-definitely-typed',
    '--format=ascii',
    tarball,
  ]);
}

const forRegistry = packForRegistry(tarballs, join(out, 'registry'));
if (options.publish) for (const tarball of forRegistry) run('npm', ['publish', tarball]);
else console.log(`${tarballs.length} tarballs are checked and in ${out}. Nothing was published.`);
