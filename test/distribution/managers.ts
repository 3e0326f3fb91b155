// The package managers that users have, each at a pinned version, in a project of its own.
import { chmod, cp } from 'node:fs/promises';
import { basename, delimiter } from 'node:path';
import { tempFolder } from '../build/tempFolder';
import { once } from './once';
import { checkout, exec, folderAt, tarballs } from './project';
import { watchingScope } from './scope';

const npm = { command: 'npm', add: 'npm install', exec: 'npx', lock: 'package-lock.json' };
const pnpm = { command: 'pnpm', add: 'pnpm add', exec: 'pnpm', lock: 'pnpm-lock.yaml' };
const yarn = { command: 'yarn', add: 'yarn add', exec: 'yarn', lock: 'yarn.lock' };

export const managers = {
  'npm 10': { ...npm, frozen: 'npm ci', from: 'npm@10.9.4', bin: 'npm-cli.js' },
  'npm 11': { ...npm, frozen: 'npm ci', from: 'npm@11.19.1', bin: 'npm-cli.js' },
  'pnpm 10': {
    ...pnpm,
    frozen: 'pnpm install --frozen-lockfile',
    from: 'pnpm@10.34.10',
    bin: 'pnpm.cjs',
  },
  'Yarn 1': {
    ...yarn,
    frozen: 'yarn install --frozen-lockfile',
    from: 'yarn@1.22.22',
    bin: 'yarn.js',
  },
  // With its default, Plug'n'Play.
  'Yarn 4': {
    ...yarn,
    frozen: 'yarn install --immutable',
    from: '@yarnpkg/cli-dist@4.18.1',
    bin: 'yarn.js',
  },
};

const aliasOf = (name) => name.replace(' ', '-').toLowerCase();

/** Gives a folder that has a folder for each manager, with its command. */
const installManagers = () =>
  once('managers', async (path) => {
    const folder = folderAt(path);
    const all = Object.entries(managers).map(([name, manager]) => [aliasOf(name), manager]);
    const specs = all.map(([alias, { from }]) => `${alias}@npm:${from}`);
    await folder.install(['--ignore-scripts', '--no-bin-links', ...specs]);
    for (const [alias, { command, bin }] of all) {
      const script = folder.at('node_modules', alias, 'bin', bin);
      await folder.write({ [`${alias}/${command}`]: `#!/bin/sh\nexec node '${script}' "$@"\n` });
      await chmod(folder.at(alias, command), 0o755);
    }
    await folder.write({ registry: await exec(checkout, 'npm', ['config', 'get', 'registry']) });
  });

/** A new project with these files. `sh` runs commands in it, and fails if one asks for our scope. */
export async function projectUnder(name, files = {}) {
  const tools = folderAt(await installManagers());
  const registry = (await tools.read('registry')).trim();
  const project = folderAt(tempFolder());
  await project.write({ 'package.json': { name: 'site', private: true }, ...files });
  const env = {
    PATH: tools.at(aliasOf(name)) + delimiter + process.env.PATH,
    // Under CI, pnpm and Yarn would refuse to update a lock file.
    npm_config_frozen_lockfile: 'false',
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
    // So that npx fails where it would fetch a command that is not installed.
    npm_config_yes: 'false',
    NEXT_TELEMETRY_DISABLED: '1',
    NO_UPDATE_NOTIFIER: '1',
    ...(name === 'Yarn 1' && {
      YARN_REGISTRY: registry,
      // It knows a tarball by its path and version, and would install one from an earlier run.
      YARN_CACHE_FOLDER: tools.at('yarn-cache'),
      YARN_PREFER_OFFLINE: 'true',
      YARN_DISABLE_SELF_UPDATE_CHECK: 'true',
    }),
    ...(name === 'Yarn 4' && {
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_ENABLE_TELEMETRY: '0',
      YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
    }),
  };
  const sh = (commands, more = {}) =>
    watchingScope(async (scope) => {
      await project.write({
        '.npmrc': `@switchyard:registry=${scope}\n`,
        '.yarnrc.yml': `unsafeHttpWhitelist: [127.0.0.1]\nnpmScopes: { switchyard: { npmRegistryServer: "${scope}" } }\n`,
      });
      // The variable reaches the install that a manager runs inside a git clone. Bash passes it on.
      const inClone = { 'npm_config_@switchyard:registry': scope };
      return project.run('bash', ['-ec', commands], { ...env, ...inClone, ...more });
    });
  async function copyTarballs() {
    for (const spec of Object.values(await tarballs())) {
      await cp(spec.slice('file:'.length), project.at(basename(spec)));
    }
  }
  return { ...project, ...managers[name], sh, copyTarballs };
}
