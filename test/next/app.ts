// Installs Next.js outside the checkout, builds the app of source.ts with it, and serves that.
import { spawn } from 'node:child_process';
import { once as event } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { folderAt } from '../distribution/project';
import { sourceOf } from './source';

export const versions = { 15: '15.5.31', 16: '16.5.3' };
const REACT = '19.3.1';

const quiet = { NEXT_TELEMETRY_DISABLED: '1', CI: '1' };

/** The folder in which one version is installed. Its apps are in folders below it. */
export async function installNext(path, major, others = {}) {
  const project = folderAt(path);
  const dependencies = { next: versions[major], react: REACT, 'react-dom': REACT, ...others };
  if (Object.keys(dependencies).every((name) => existsSync(project.at('node_modules', name))))
    return project;
  await project.write({ 'package.json': { private: true, dependencies } });
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--legacy-peer-deps'];
  await project.run('npm', ['install', '--prefer-offline', ...flags]);
  return project;
}

const nextCommand = (app) => app.at('../node_modules/next/dist/bin/next');

/** Builds the app in `project/name`, unless that has a build of the same source. */
export async function buildApp(project, name, { flags = [], files, ...settings }) {
  const app = folderAt(project.at(name));
  const source = { ...sourceOf(settings), ...files };
  const isKept = await Promise.all(
    Object.entries(source).map(
      async ([file, content]) => (await app.read(file).catch(() => '')) === String(content),
    ),
  );
  if (isKept.every(Boolean) && existsSync(app.at('.next/export-marker.json'))) return app;
  await app.write(source);
  await app.node([nextCommand(app), 'build', ...flags], quiet);
  return app;
}

/** Runs `next start`, which must come after the worker is written. */
export async function startServer(app) {
  const env = { ...process.env, ...quiet, NODE_ENV: 'production' };
  const args = [nextCommand(app), 'start', '--hostname', 'localhost', '--port', '0'];
  const child = spawn(process.execPath, args, { cwd: app.path, env });
  const exited = event(child, 'exit');
  let printed = '';
  const origin = await new Promise((resolve, reject) => {
    const read = (text) => {
      printed += text;
      if (/Ready/.test(printed)) resolve(/http:\/\/localhost:\d+/.exec(printed)[0]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    exited.then(() => reject(new Error(`next start ended:\n${printed}`)), reject);
  });
  return {
    origin,
    async stop() {
      child.kill('SIGKILL');
      await exited;
    },
  };
}

export const outputOf = (app, { output }) => join(app.path, output === 'export' ? 'out' : '.next');
