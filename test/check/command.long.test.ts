import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { tempFolder } from '../build/tempFolder';
import { exec } from '../distribution/project';
import { until } from '../rig';
import { blog, command, makers, page } from './sites';

jest.setTimeout(400_000);

function start(args, { bin = command, ...options } = {}) {
  const child = spawn(process.execPath, [bin, 'check', ...args], options);
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  return { child, output, ended: once(child, 'close').then(([code]) => ({ code, ...output })) };
}
const run = (args, options?) => start(args, options).ended;

test('a fault exits with 1, and --json prints the report alone', async () => {
  const { code, stdout, stderr } = await run([tempFolder({ 'index.html': page('A') }), '--json']);
  expect(code).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ ok: false, faults: [{ kind: 'install' }] });
  expect(stderr).toContain('Installing the worker...');
});

test.each([
  [[], 'Name a folder or a local URL'],
  [['.', '--form', 'old'], "Unknown option '--form'"],
  [['.', 'extra'], '"extra" is one too many'],
  [['.', '--max-pages', 'many'], '--max-pages must be a whole number'],
  [['.', '--from='], '--from is empty'],
])('%j exits with 2', async (args, message) => {
  expect(await run(args)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

test('--help lists the flags', async () => {
  expect(await run(['--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--max-update'),
  });
});

test.each([
  [{ PATH: '' }, 'found no Chrome, Chromium or Edge'],
  [{ CHROMIUM_BIN: process.execPath }, 'did not start'],
])('with %j, it says how to get a browser', async (env, message) => {
  const { code, stdout } = await run([tempFolder(), '--json'], { env });
  expect(code).toBe(2);
  expect(JSON.parse(stdout).error).toContain(message);
  expect(JSON.parse(stdout).error).toContain('CHROMIUM_BIN');
});

test('the package is found from the project, and if it is missing, its install is shown', async () => {
  // As under pnpm: the command has its own dependencies beside it, and the check is not among them.
  const store = tempFolder();
  const modules = join(store, 'node_modules');
  mkdirSync(join(modules, '@switchyard'), { recursive: true });
  const scoped = readdirSync('packages').map((name) => `@switchyard/${name}`);
  for (const name of [...readdirSync('node_modules'), ...scoped]) {
    if (/^@switchyard(\/(build|check))?$/.test(name)) continue;
    symlinkSync(resolve('node_modules', name), join(modules, name));
  }
  cpSync('packages/build', join(modules, '@switchyard/build'), { recursive: true });
  const options = { bin: join(modules, '@switchyard/build/bin/switchyard.js'), cwd: tempFolder() };

  const { code, stderr } = await run(['dist'], options);
  expect(code).toBe(2);
  expect(stderr).toContain('npm install --save-dev ./switchyard-check-*.tgz');

  mkdirSync(join(options.cwd, 'node_modules/@switchyard'), { recursive: true });
  symlinkSync(resolve('packages/check'), join(options.cwd, 'node_modules/@switchyard/check'));
  expect((await run(['--help'], options)).code).toBe(0);
});

test.each([
  ['Ctrl-C while the browser starts', 'SIGINT', '', 130],
  ['Ctrl-C while it crawls', 'SIGINT', 'Opening pages online', 130],
  ['SIGTERM while it is offline', 'SIGTERM', 'Opening pages offline', 143],
  ['a run to its end', undefined, '', 0],
])('%s leaves no process or profile', async (_, signal, stage, exitCode) => {
  const site = await makers['hand-written'](blog());
  const temporary = mkdtempSync(join(tmpdir(), 'check-'));
  // Each of the browser's processes has its profile's path among its arguments.
  const processes = async () =>
    (await exec('.', 'ps', ['axww'])).split('\n').filter((line) => line.includes(temporary));
  const { child, output, ended } = start([site], { env: { ...process.env, TMPDIR: temporary } });
  try {
    await until(async () => (await processes()).length > 0, 'the browser', 120);
    await until(() => output.stderr.includes(stage), stage, 120);
    expect(readdirSync(temporary)).toHaveLength(1);
    if (signal) child.kill(signal);
    expect((await ended).code).toBe(exitCode);
    await until(async () => (await processes()).length === 0, 'the browser to end', 5);
    expect(readdirSync(temporary)).toEqual([]);
  } finally {
    child.kill();
    rmSync(temporary, { recursive: true, force: true });
  }
});
