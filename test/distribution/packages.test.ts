import { existsSync, readdirSync } from 'node:fs';
import { chmod } from 'node:fs/promises';
import { SourceMap } from 'node:module';
import { delimiter } from 'node:path';
import { onPath } from '../../scripts/lib/engines.js';
import { inEachBrowser } from '../rig';
import { browserPackages, checkout, exec, packages, slow, useFolder, useProject } from './project';
import { expectToServeOffline, install, worker } from './site';

jest.setTimeout(slow);

const release = useFolder();
const project = useProject();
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
  expect(await release.read('commands')).toBe('pack\n');
});

test('no package is left out of the build', () => {
  expect([...packages].sort()).toEqual(
    readdirSync('packages').filter((name) => !name.includes('.')),
  );
});

describe.each(packages)('@switchyard/%s', (name) => {
  const folder = `node_modules/@switchyard/${name}`;

  test('ships its build, its README and the licence', async () => {
    expect(readdirSync(project.at(folder)).sort()).toEqual([
      'LICENSE',
      'README.md',
      ...(name === 'build' ? ['bin'] : []),
      'dist',
      'package.json',
    ]);
    expect(JSON.parse(await project.read(`${folder}/package.json`)).sideEffects).toBe(false);
  });

  test('has a source map for each script, and in a browser never touches process', async () => {
    const scripts = readdirSync(project.at(folder, 'dist'), { recursive: true }).filter((file) =>
      /\.c?js$/.test(file),
    );
    expect(scripts.length).toBeGreaterThanOrEqual(4);
    for (const script of scripts) {
      const code = await project.read(`${folder}/dist/${script}`);
      expect(code.match(/(?<=^\/\/# )sourceMappingURL=.*/gm)).toEqual([
        `sourceMappingURL=${script.split('/').pop()}.map`,
      ]);
      if (browserPackages.includes(name) || script.startsWith('workbox/')) {
        expect(code).not.toMatch(/\bprocess\s*[.[]|typeof process/);
      }
      const map = JSON.parse(await project.read(`${folder}/dist/${script}.map`));
      expect(map.sourcesContent ?? []).toHaveLength(map.sources.length);
      expect(map.sources.filter((source) => !source.startsWith('../'))).toEqual([]);
    }
  });
});

test.each([
  'core/dist/internal/defaultNames.js',
  'core/dist/development/internal/defaultNames.cjs',
  'sw/dist/switchyard-sw.js',
])('the source map of %s leads to the right line', async (file) => {
  const lines = (await project.read(`node_modules/@switchyard/${file}`)).split('\n');
  const map = JSON.parse(await project.read(`node_modules/@switchyard/${file}.map`));
  const text = '"precache-v2"';
  const line = lines.findIndex((each) => each.includes(text));
  const found = new SourceMap(map).findEntry(line, lines[line].indexOf(text));
  const source = map.sourcesContent[map.sources.indexOf(found.originalSource)];
  expect(found.originalSource).toMatch(/src\/internal\/defaultNames\.ts$/);
  expect(source.split('\n')[found.originalLine]).toContain("'precache-v2'");
});

describe.each([[[]], [['--conditions=development']]])('in Node %j', (flags) => {
  const compare = async (...more) => {
    const script = `Promise.all(${JSON.stringify(browserPackages)}.map(async (name) => {
      const [required, imported] = [require('@switchyard/' + name), await import('@switchyard/' + name)];
      const names = Object.keys(imported);
      return {
        missing: names.filter((key) => !required[key]),
        isOneCopy: names.every((key) => required[key] === imported[key]),
      };
    })).then((result) => console.log(JSON.stringify(result)))`;
    return JSON.parse(
      await project.node([...flags, ...more, '--input-type=commonjs', '-e', script]),
    );
  };

  test('import and require give one copy, and need no worker to load', async () => {
    expect(await compare()).toEqual(browserPackages.map(() => ({ missing: [], isOneCopy: true })));
  });

  test('the CommonJS build has every export', async () => {
    expect(await compare('--no-experimental-require-module')).toEqual(
      browserPackages.map(() => ({ missing: [], isOneCopy: false })),
    );
  });
});

test('the CDN fields lead to the loader', async () => {
  const { unpkg, jsdelivr } = JSON.parse(
    await project.read('node_modules/@switchyard/sw/package.json'),
  );
  expect([unpkg, jsdelivr]).toEqual(['./dist/switchyard-sw.js', './dist/switchyard-sw.js']);
  const resolved = await project.node([
    '-p',
    "require.resolve('@switchyard/sw/dist/switchyard-sw.js')",
  ]);
  expect(existsSync(resolved.trim())).toBe(true);
});

inEachBrowser(({ open }) => {
  test('a worker built from the tarballs serves offline', async () => {
    await project.write({ 'sw.js': worker });
    const site = await open();
    await install(site, (await project.bundle('esbuild', { sw: { entry: 'sw.js' } })).sw);
    await expectToServeOffline(site);
  });
});
