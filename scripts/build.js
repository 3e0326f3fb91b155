// Builds the packages, unless neither their sources nor their output changed since the last build.
import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { declarationsFolder, packages } from './lib/packages.js';
import { root, run } from './lib/run.js';

process.chdir(root);

/** @param {...string} names */
const inEachPackage = (...names) =>
  packages.flatMap((folder) => names.map((name) => join('packages', folder, name)));

const inputs = [
  ...inEachPackage('src', 'package.json'),
  'LICENSE',
  'package.json',
  'package-lock.json',
  'scripts/build.js',
  'tsconfig.base.json',
  'tsconfig.json',
  'tsup.config.js',
];
const outputs = inEachPackage('dist', 'LICENSE');
const stampFile = 'node_modules/.cache/switchyard/build-stamp';

/** @param {string} path @returns {string[]} */
function filesAt(path) {
  if (!existsSync(path) || path.endsWith('.test.ts')) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

/** @param {string[]} paths */
function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesAt)) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

function writeLicences() {
  const own = readFileSync('LICENSE', 'utf8');
  const bundled = readFileSync('node_modules/path-to-regexp/LICENSE', 'utf8');
  for (const name of packages) {
    const notice = ['routing', 'sw'].includes(name)
      ? `\nSome files in dist/ include path-to-regexp, under this licence:\n\n${bundled}`
      : '';
    writeFileSync(join('packages', name, 'LICENSE'), own + notice);
  }
}

/** Types are checked by `npm run lint`. */
function writeDeclarations() {
  const flags =
    '--noCheck --noEmit false --declaration --emitDeclarationOnly --stripInternal --rootDir .';
  const tsc = 'node_modules/typescript/bin/tsc';
  for (const project of ['.', 'packages/window', 'packages/build', 'packages/check'])
    run(process.execPath, [
      tsc,
      '-p',
      project,
      ...flags.split(' '),
      '--outDir',
      declarationsFolder,
    ]);
}

// Taken first, so that a file saved during the build is built by the next one.
const sources = fingerprint(inputs);
const stamp = () => `${sources} ${fingerprint(outputs)}`;

if (!existsSync(stampFile) || readFileSync(stampFile, 'utf8') !== stamp()) {
  // Not on stdout, which belongs to `npm pack --json` when that is the caller.
  console.error('Building the packages...');
  for (const path of outputs) rmSync(path, { recursive: true, force: true });
  writeLicences();
  writeDeclarations();
  run(process.execPath, ['node_modules/tsup/dist/cli-default.js']);
  rmSync(declarationsFolder, { recursive: true });
  mkdirSync(dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, stamp());
}
