// The packages name each other only in `peerDependenciesMeta`, which no installer fetches, so an
// install from tarballs never asks a registry for them. A published package needs the opposite: its
// installer must fetch them. This makes the tarballs to publish, with exact dependencies.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { run } from './run.js';

/** @param {string} path The package.json to rewrite. */
function dependOnOwnPackages(path) {
  const { peerDependenciesMeta = {}, ...manifest } = JSON.parse(readFileSync(path, 'utf8'));
  for (const [name, meta] of Object.entries(peerDependenciesMeta)) {
    if (name.startsWith('@switchyard/')) (manifest.dependencies ??= {})[name] = manifest.version;
    else (manifest.peerDependenciesMeta ??= {})[name] = meta;
  }
  // They need the repository around them.
  delete manifest.scripts;
  writeFileSync(path, `${JSON.stringify(manifest, null, 2)}\n`);
}

/**
 * Packs each tarball again for a registry, into `out`. Gives the new paths.
 * @param {string[]} tarballs @param {string} out
 */
export function packForRegistry(tarballs, out) {
  const work = mkdtempSync(join(tmpdir(), 'switchyard-release-'));
  try {
    const folders = tarballs.map((tarball) => {
      const folder = join(work, basename(tarball, '.tgz'));
      mkdirSync(folder);
      execFileSync('tar', ['-xzf', tarball, '-C', folder, '--strip-components=1']);
      dependOnOwnPackages(join(folder, 'package.json'));
      return folder;
    });
    mkdirSync(out, { recursive: true });
    run('npm', ['pack', ...folders, '--silent', '--pack-destination', out]);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  return tarballs.map((tarball) => join(out, basename(tarball)));
}
