import { existsSync, readdirSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { inEachBrowser } from '../rig';
import { browserPackages, packages, slow, useProject } from './project';
import { expectToServeOffline, install, worker } from './site';

jest.setTimeout(slow);

const project = useProject();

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
      ...(name === 'build' ? ['bin', 'client'] : []),
      'dist',
      'package.json',
    ]);
    expect(JSON.parse(await project.read(`${folder}/package.json`)).sideEffects).toBe(false);
  });

  test('names no other Switchyard package in a field that makes an installer fetch it', async () => {
    const manifest = JSON.parse(await project.read(`${folder}/package.json`));
    const { dependencies, optionalDependencies, peerDependencies } = manifest;
    const fetched = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
    expect(fetched.filter((each) => each.startsWith('@switchyard/'))).toEqual([]);
  });

  test('declares each Switchyard package that it imports as an optional peer', async () => {
    const { peerDependenciesMeta = {} } = JSON.parse(await project.read(`${folder}/package.json`));
    const undeclared = new Set();
    for (const file of readdirSync(project.at(folder, 'dist'), { recursive: true })) {
      if (!/\.(js|d\.ts)$/.test(file)) continue;
      const code = await project.read(`${folder}/dist/${file}`);
      for (const [, used] of code.matchAll(/^(?:im|ex)port .*from ?['"](@switchyard\/\w+)/gm)) {
        if (!peerDependenciesMeta[used]?.optional) undeclared.add(used);
      }
    }
    undeclared.delete(`@switchyard/${name}`);
    expect([...undeclared]).toEqual([]);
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
  'core/dist/storage/cacheNames.js',
  'core/dist/development/storage/cacheNames.cjs',
  'sw/dist/switchyard-sw.js',
])('the source map of %s leads to the right line', async (file) => {
  const lines = (await project.read(`node_modules/@switchyard/${file}`)).split('\n');
  const map = JSON.parse(await project.read(`node_modules/@switchyard/${file}.map`));
  const text = '"precache-v2"';
  const line = lines.findIndex((each) => each.includes(text));
  const found = new SourceMap(map).findEntry(line, lines[line].indexOf(text));
  const source = map.sourcesContent[map.sources.indexOf(found.originalSource)];
  expect(found.originalSource).toMatch(/src\/storage\/cacheNames\.ts$/);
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

test('the default import of @switchyard/build is its API, as that of workbox-build is', async () => {
  const script = `import build, * as named from '@switchyard/build';
    const names = Object.keys(named).filter((name) => name !== 'default');
    console.log(JSON.stringify([names, names.filter((name) => build[name] === named[name])]))`;
  const [names, inDefault] = JSON.parse(await project.node(['--input-type=module', '-e', script]));
  expect(names).toEqual(expect.arrayContaining(['generateSW', 'InjectManifest']));
  expect(inDefault).toEqual(names);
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
