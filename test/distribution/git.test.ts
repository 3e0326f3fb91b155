import { existsSync, readdirSync, statSync } from 'node:fs';
import { cp, rm, symlink } from 'node:fs/promises';
import { inEachBrowser } from '../rig';
import { checkout, exec, installed, packages, slow, useFolder } from './project';
import { expectToServeOffline, install, worker } from './site';

jest.setTimeout(slow);

const repository = useFolder();
const project = useFolder();

beforeAll(async () => {
  // An install sees only commits, so the working tree is committed to a repository of its own.
  const listed = await exec(checkout, 'git', [
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ]);
  for (const file of listed.split('\0').filter(existsSync)) await cp(file, repository.at(file));
  await repository.run('git', ['init', '--quiet']);
  await repository.run('git', ['add', '.']);
  const config = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
  await repository.run('git', [...config.flatMap((each) => ['-c', each]), 'commit', '-qm', 'All']);
  await project.install([`git+file://${repository.path}`]);
});

test('an install from a git URL brings each package once, and no development tools', () => {
  const found = readdirSync(project.at('node_modules'), { recursive: true }).filter((path) =>
    /^(switchyard\/.*|[^@][^/]*)\/package\.json$/.test(path),
  );
  const libraries = [
    'balanced-match',
    'brace-expansion',
    'esbuild',
    'glob',
    'lru-cache',
    'minimatch',
    'minipass',
    'path-scurry',
    'path-to-regexp',
  ];
  expect(found.sort()).toEqual(
    [...libraries, 'switchyard', ...packages.map((name) => `switchyard/packages/${name}`)]
      .map((folder) => `${folder}/package.json`)
      .sort(),
  );
  expect(existsSync(project.at('node_modules/@switchyard/sw/dist/switchyard-sw.js'))).toBe(true);
});

test('that install has the command', async () => {
  await project.write({ 'site/index.html': 'Hello' });
  const output = await project.run(project.at('node_modules/.bin/switchyard'), ['build', 'site']);
  expect(output).toContain('It precaches 1 file');
  expect(await project.read('site/sw.js')).toContain('index.html');
});

inEachBrowser(({ open }) => {
  test('a worker built from that install serves offline', async () => {
    await project.write({ 'sw.js': worker });
    const site = await open();
    await install(site, (await project.bundle('esbuild', { sw: { entry: 'sw.js' } })).sw);
    await expectToServeOffline(site);
  });
});

describe('in a clone', () => {
  beforeAll(async () => {
    // Borrows the tools, but not the checkout's own packages or its record of the last build.
    await repository.write({ 'node_modules/@switchyard/.keep': '' });
    for (const name of readdirSync(installed(''))) {
      if (/^(@switchyard|\.cache|\.package-lock\.json)$/.test(name)) continue;
      await symlink(installed(name), repository.at('node_modules', name));
    }
    for (const name of packages) {
      await symlink(`../../packages/${name}`, repository.at('node_modules/@switchyard', name));
    }
  });

  test('the build runs again only when its sources or its output have changed', async () => {
    const output = 'packages/core/dist/index.js';
    const build = async () => {
      await repository.node(['scripts/build.js']);
      return statSync(repository.at(output)).mtimeMs;
    };
    expect(await build()).toBe(await build());

    const source = 'packages/core/src/index.ts';
    await repository.write({ [source]: `${await repository.read(source)}export const added = 1;` });
    await build();
    expect(await repository.read(output)).toContain('added');

    await rm(repository.at(output));
    await build();
    expect(await repository.read(output)).toContain('added');
  });

  test('lerna moves every package, and what they ask of each other, to one version', async () => {
    await rm(repository.at('package-lock.json'));
    const flags = ['--yes', '--no-git-tag-version'];
    await repository.node([installed('lerna/dist/cli.js'), 'version', '9.8.7', ...flags], {
      NX_DAEMON: 'false',
    });
    for (const folder of packages) {
      const { version, dependencies } = JSON.parse(
        await repository.read(`packages/${folder}/package.json`),
      );
      const ours = Object.entries(dependencies ?? {}).filter(([name]) =>
        name.startsWith('@switchyard/'),
      );
      expect(new Set([version, ...ours.map(([, range]) => range)])).toEqual(new Set(['9.8.7']));
    }
  });
});
