import { readdirSync, readFileSync } from 'node:fs';
import { chmod } from 'node:fs/promises';
import { delimiter } from 'node:path';
import { onPath } from '../../scripts/lib/engines.js';
import { checkout, exec, packages, slow, useFolder } from './project';
import { withRegistry } from './scope';

jest.setTimeout(slow);

const release = useFolder();
const project = useFolder();
const runRelease = (...args) =>
  exec(checkout, process.execPath, ['scripts/release.js', '--skip-build', ...args], {
    PATH: release.at('bin') + delimiter + process.env.PATH,
  });
let report;

beforeAll(async () => {
  // Notes each npm command, and lets only `pack` through.
  await release.write({
    'bin/npm': `#!/bin/sh\necho "$1" >> '${release.at('commands')}'\n[ "$1" = pack ] && exec '${onPath('npm')}' "$@"\n`,
  });
  await chmod(release.at('bin/npm'), 0o755);
  report = await runRelease('--out', release.path);
});

test('the release script has publint and attw pass each tarball, and publishes nothing', async () => {
  expect(report.match(/All good/g)).toHaveLength(packages.length);
  expect(report.match(/No problems found/g)).toHaveLength(packages.length);
  await expect(runRelease('--publish')).rejects.toThrow('Only a fresh build is published');
  await expect(runRelease('--pubilsh')).rejects.toThrow('Usage:');
  expect(await release.read('commands')).toBe('pack\npack\n');
});

test('once published, one package brings one copy of each that it needs', async () => {
  const manifests = {};
  for (const file of readdirSync(release.at('registry'))) {
    const text = await release.run('tar', ['-xzOf', `registry/${file}`, 'package/package.json']);
    manifests[`/${JSON.parse(text).name}`] = { ...JSON.parse(text), file };
  }
  expect(Object.keys(manifests)).toHaveLength(packages.length);
  const answer = (path, url) => {
    if (path.endsWith('.tgz')) return readFileSync(release.at('registry', path));
    const { file, ...manifest } = manifests[path];
    const { name, version } = manifest;
    const versions = { [version]: { ...manifest, dist: { tarball: url + file } } };
    return JSON.stringify({ name, 'dist-tags': { latest: version }, versions });
  };
  await project.write({ 'package.json': { name: 'site' }, 'dist/index.html': 'Hello' });
  await withRegistry(answer, (url) =>
    project.run('npm', ['install', '--no-audit', '--no-fund', '@switchyard/build'], {
      'npm_config_@switchyard:registry': url,
    }),
  );
  const cores = readdirSync(project.at('node_modules'), { recursive: true }).filter((path) =>
    path.endsWith('@switchyard/core'),
  );
  expect(cores).toEqual(['@switchyard/core']);
  const output = await project.run(project.at('node_modules/.bin/switchyard'), ['build', 'dist']);
  expect(output).toContain('It precaches 1 file');
});
