import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { cp, rm, symlink } from 'node:fs/promises';
import { createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { inEachBrowser } from '../rig';
import { expectCommandToWork } from './installed';
import { projectUnder } from './managers';
import { checkout, exec, installed, packages, slow, useFolder } from './project';
import { expectToServeOffline, install, worker } from './site';

jest.setTimeout(slow);

const repository = useFolder();
let url;

// Yarn 4 takes no git+file URL, so the repository is served on loopback.
const server = createServer((socket) => {
  const args = ['daemon', '--inetd', '--export-all', `${repository.path}/.git`];
  const git = spawn('git', args, { stdio: ['pipe', 'pipe', 'ignore'] });
  pipeline(git.stdout, socket, git.stdin, () => git.kill());
});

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
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `git://127.0.0.1:${server.address().port}${repository.path}/.git`;
});

afterAll(() => server.close());

inEachBrowser(
  ({ open }) => {
    test('npm links each package once, for the command and for any bundler', async () => {
      const project = await projectUnder('npm 11');
      await project.sh(`npm install ${url}`);
      const found = readdirSync(project.at('node_modules'), { recursive: true });
      expect(found.filter((path) => /(^|\/)@switchyard\/\w+$/.test(path)).sort()).toEqual(
        packages.map((name) => `@switchyard/${name}`).sort(),
      );
      expect(found.filter((path) => /^(jest|tsup|typescript|lerna)$/.test(path))).toEqual([]);
      expect(existsSync(project.at('node_modules/@switchyard/sw/dist/switchyard-sw.js'))).toBe(
        true,
      );
      await expectCommandToWork(project, open);

      await project.write({ 'sw.mjs': worker });
      const site = await open();
      await install(site, (await project.bundle('esbuild', { sw: { entry: 'sw.mjs' } })).sw);
      await expectToServeOffline(site);
    });

    test('pnpm installs it once its build is approved', async () => {
      const project = await projectUnder('pnpm 10');
      const refusal = await project.sh(`pnpm add ${url}`).catch(String);
      const [approval] = /^onlyBuiltDependencies:\n.*/m.exec(refusal) ?? [];
      expect({ refusal, approval }).toMatchObject({ approval: expect.any(String) });
      await project.write({ 'pnpm-workspace.yaml': approval });
      await project.sh(`pnpm add ${url}`);
      await expectCommandToWork(project, open);
    });

    test('Yarn 4 installs it once the repository is approved', async () => {
      const project = await projectUnder('Yarn 4');
      await project.sh(`yarn config set approvedGitRepositories --json '["${url}"]'
        yarn add switchyard@${url}`);
      await expectCommandToWork(project, open);
    });
  },
  { only: ['chromium'] },
);

test('Yarn 1 cannot install it, and asks no registry for the packages', async () => {
  const project = await projectUnder('Yarn 1');
  await expect(project.sh(`yarn add ${url}`)).rejects.toThrow('refers to a non-existing file');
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

  test('lerna moves every package to one version', async () => {
    await rm(repository.at('package-lock.json'));
    const flags = ['--yes', '--no-git-tag-version'];
    await repository.node([installed('lerna/dist/cli.js'), 'version', '9.8.7', ...flags], {
      NX_DAEMON: 'false',
    });
    for (const folder of packages) {
      const { version } = JSON.parse(await repository.read(`packages/${folder}/package.json`));
      expect(version).toBe('9.8.7');
    }
  });
});
