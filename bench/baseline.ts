// `--against`: another version of Switchyard, which takes the place of the peers.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { run } from '../scripts/lib/run.js';
import { fail } from './options';

const entryOf = (checkout, name) => join(checkout, 'packages', name, 'dist/index.js');

/** Builds a commit in a folder that lasts as long as this process. */
function buildCommit(ref) {
  const { status, stdout } = spawnSync(
    'git',
    ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`],
    { encoding: 'utf8' },
  );
  if (status !== 0) fail(`--against takes a folder or a git ref, and "${ref}" is neither.`);
  const folder = mkdtempSync(join(tmpdir(), 'switchyard-baseline-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  console.error(`Installing and building ${ref}...`);
  const archive = execFileSync('git', ['archive', stdout.trim()], { maxBuffer: 2 ** 30 });
  execFileSync('tar', ['-xf', '-'], { cwd: folder, input: archive });
  const flags = ['--include=dev', '--ignore-scripts', '--prefer-offline', '--loglevel=error'];
  run('npm', ['ci', '--no-audit', '--no-fund', ...flags], { cwd: folder });
  run(process.execPath, ['scripts/build.js'], { cwd: folder });
  return folder;
}

/** The folder of a built checkout, given that folder or a git ref. */
export function findBaseline(against) {
  // `npm run` moves to the root, and leaves the caller's folder in INIT_CWD.
  const folder = resolve(process.env.INIT_CWD ?? '.', against);
  if (!existsSync(join(folder, 'packages'))) return buildCommit(against);
  if (
    !existsSync(entryOf(folder, 'core')) ||
    !existsSync(join(folder, 'node_modules/@switchyard'))
  ) {
    fail(`${folder} is not built. Run "npm ci" there, which also builds it.`);
  }
  return folder;
}

/** A worker's source, with its imports of Switchyard leading to `checkout`. */
export const importingFrom = (checkout, source) =>
  source.replace(/'@switchyard\/([a-z]+)'/g, (_, name) => JSON.stringify(entryOf(checkout, name)));

/** Which of a workload's `sources` take part: all of them, or Switchyard's as it is and as it is in `baseline`. */
export const entrants = (sources, baseline) =>
  baseline
    ? { Switchyard: sources.Switchyard, Baseline: importingFrom(baseline, sources.Switchyard) }
    : sources;
