import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, readdir, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { once } from './once';
import { watchingScope } from './scope';

export { browserPackages, packages, workerPackages } from '../../scripts/lib/packages.js';

export const checkout = process.cwd();
export const installed = (path) => join(checkout, 'node_modules', path);

/** Installing and compiling can take minutes on a busy machine. */
export const slow = 900_000;

// A user's shell has neither jest's NODE_ENV nor what `npm test` says about this checkout.
const userEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(NODE_ENV|INIT_CWD|npm_(package|lifecycle|config_local_prefix).*)$/.test(name),
  ),
);

/** Gives the command's output, or rejects with all that it printed. */
export const exec = (cwd, command, args, env = {}) =>
  new Promise((resolve, reject) => {
    const options = { cwd, env: { ...userEnv, ...env }, maxBuffer: 2 ** 28 };
    execFile(command, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });

/** The verbs of the folder at `path`. */
export function folderAt(path) {
  const folder = {
    path,
    at: (...parts) => join(folder.path, ...parts),
    read: (name) => readFile(folder.at(name), 'utf8'),
    async write(files) {
      for (const [name, content] of Object.entries(files)) {
        await mkdir(dirname(folder.at(name)), { recursive: true });
        const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
        await writeFile(folder.at(name), isRaw ? content : JSON.stringify(content));
      }
    },
    run: (command, args, env) => exec(folder.path, command, args, env),
    node: (args, env) => folder.run(process.execPath, args, env),

    /** `npm install` in a new project whose package.json has `fields`. */
    async install(specs, fields = {}) {
      await folder.write({
        'package.json': { name: 'site', private: true, type: 'module', ...fields },
      });
      await watchingScope((registry) =>
        folder.run('npm', ['install', '--no-audit', '--no-fund', ...specs], {
          npm_config_prefer_offline: 'true',
          'npm_config_@switchyard:registry': registry,
        }),
      );
    },

    async addFromCheckout(names) {
      for (const name of names) {
        await cp(installed(name), folder.at('node_modules', name), {
          recursive: true,
          dereference: true,
        });
      }
    },

    /** `{name: {entry, development?, alias?, plugin?}}` to `{name: code}`. */
    async bundle(bundler, jobs) {
      const script = join(checkout, 'test/distribution/bundlers.js');
      return JSON.parse(await folder.node([script, bundler, JSON.stringify(jobs)]));
    },
  };
  return folder;
}

/** A temporary folder that lasts as long as the test file. Call it outside any test. */
export function useFolder() {
  const folder = folderAt('');
  beforeAll(async () => {
    folder.path = await realpath(await mkdtemp(join(tmpdir(), 'switchyard-')));
  });
  afterAll(() => rm(folder.path, { recursive: true, force: true }), slow);
  return folder;
}

/** `{'@switchyard/NAME': 'file:…'}`, for each package's tarball. */
export async function tarballs() {
  // Without scripts, as other tests are reading `dist`.
  const flags = ['--workspaces', '--ignore-scripts', '--pack-destination'];
  const folder = await once('tarballs', (path) => exec(checkout, 'npm', ['pack', ...flags, path]));
  return Object.fromEntries(
    (await readdir(folder)).map((file) => [
      `@switchyard/${file.split('-')[1]}`,
      `file:${join(folder, file)}`,
    ]),
  );
}

/**
 * This test file's own copy of a project whose package.json has the fields that `fieldsOf` gives.
 * It is installed once for all files that ask for this `name`.
 */
export function useInstall(name, fieldsOf) {
  const project = useFolder();
  beforeAll(async () => {
    const original = await once(name, async (path) => folderAt(path).install([], await fieldsOf()));
    await cp(join(original, 'package.json'), project.at('package.json'));
    await exec(original, 'cp', ['-RP', 'node_modules', project.path]);
  }, slow);
  return project;
}

/** A folder in which the built packages are installed from their tarballs. */
export const useProject = () =>
  useInstall('project', async () => ({ dependencies: await tarballs() }));
