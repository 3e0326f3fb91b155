import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, readdir, readFile, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export { packages } from '../../scripts/lib/packages.js';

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

/** A temporary folder that lasts as long as the test file. Call it outside any test. */
export function useFolder() {
  const folder = {
    path: '',
    at: (...parts) => join(folder.path, ...parts),
    read: (name) => readFile(folder.at(name), 'utf8'),
    async write(files) {
      for (const [name, content] of Object.entries(files)) {
        await mkdir(dirname(folder.at(name)), { recursive: true });
        await writeFile(
          folder.at(name),
          typeof content === 'string' ? content : JSON.stringify(content),
        );
      }
    },
    run: (command, args, env) => exec(folder.path, command, args, env),
    node: (args, env) => folder.run(process.execPath, args, env),

    /** `npm install`, with path-to-regexp from this checkout if a package asks for it. */
    async install(specs) {
      const packed = await folder.run('npm', [
        'pack',
        '--silent',
        '--ignore-scripts',
        installed('path-to-regexp'),
      ]);
      const overrides = { 'path-to-regexp': `file:${folder.at(packed.trim())}` };
      await folder.write({
        'package.json': { name: 'site', private: true, type: 'module', overrides },
      });
      await folder.run('npm', ['install', '--no-audit', '--no-fund', ...specs], {
        npm_config_prefer_offline: 'true',
      });
    },

    async addFromCheckout(names) {
      for (const name of names) {
        await cp(installed(name), folder.at('node_modules', name), {
          recursive: true,
          dereference: true,
        });
      }
    },

    /** `{name: {entry, development?, alias?}}` to `{name: code}`. */
    async bundle(bundler, jobs) {
      const script = join(checkout, 'test/distribution/bundlers.js');
      return JSON.parse(await folder.node([script, bundler, JSON.stringify(jobs)]));
    },
  };
  beforeAll(async () => {
    folder.path = await realpath(await mkdtemp(join(tmpdir(), 'switchyard-')));
  });
  afterAll(() => rm(folder.path, { recursive: true, force: true }), slow);
  return folder;
}

export const tarballsIn = async (path) =>
  (await readdir(path)).filter((name) => name.endsWith('.tgz')).map((name) => join(path, name));

/** A folder in which the built packages are installed from their tarballs. */
export function useProject() {
  const project = useFolder();
  beforeAll(async () => {
    // Without scripts, as other tests are reading `dist`.
    const flags = ['--workspaces', '--ignore-scripts', '--pack-destination', project.path];
    await exec(checkout, 'npm', ['pack', ...flags]);
    await project.install(await tarballsIn(project.path));
  }, slow);
  return project;
}
