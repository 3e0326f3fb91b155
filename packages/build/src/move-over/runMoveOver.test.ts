import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../../../../test/build/tempFolder';
import { moveOver, runMoveOver } from './runMoveOver';

const devDependencies = { '@switchyard/build': 'file:switchyard-build-0.1.0.tgz' };
const manifest = (fields = {}) => JSON.stringify({ devDependencies, ...fields });
const npmLock = { 'package-lock.json': '{"packages": {"node_modules/workbox-build": {}}}' };
const pnpmLock = { 'pnpm-lock.yaml': 'packages:\n  workbox-build@7.4.1:\n' };
const yarnLock = { 'yarn.lock': 'workbox-build@^7.0.0:\n' };
const link = 'link:./switchyard-stand-ins/workbox-build';
const linked = { ...devDependencies, 'workbox-build': link };

function project(files) {
  const folder = tempFolder({ 'package.json': manifest(), ...files });
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const hasStandIns = () => existsSync(join(folder, 'switchyard-stand-ins'));
  return { folder, read, hasStandIns, fields: () => JSON.parse(read('package.json')) };
}

test.each([
  [
    npmLock,
    {
      devDependencies: {
        ...devDependencies,
        'workbox-build': 'file:switchyard-stand-ins/workbox-build',
      },
      overrides: { 'workbox-build': '$workbox-build' },
    },
  ],
  [pnpmLock, { devDependencies: linked, pnpm: { overrides: { 'workbox-build': link } } }],
  [yarnLock, { devDependencies: linked, resolutions: { 'workbox-build': link } }],
])("writes the manager's lines once, and leaves its lock file: %j", (lock, expected) => {
  const { folder, fields, read } = project(lock);
  expect(moveOver(folder)).toMatch(/^Wrote switchyard-stand-ins\/workbox-build\/.*\nChanged/);
  expect(fields()).toEqual(expected);
  for (const [name, text] of Object.entries(lock)) expect(read(name)).toBe(text);
  expect(moveOver(folder)).toContain('already moved over');
});

test('keeps other settings and the layout, and says what it replaced', () => {
  const old = { dependencies: { 'workbox-build': '^7' }, devDependencies, resolutions: { a: '1' } };
  const layout = (fields) => `${JSON.stringify(fields, null, '\t')}\n`.replaceAll('\n', '\r\n');
  const { folder, read } = project({ ...yarnLock, 'package.json': layout(old) });
  expect(moveOver(folder)).toContain(`dependencies.workbox-build: "${link}" (was "^7")`);
  const moved = { 'workbox-build': link };
  expect(read('package.json')).toBe(
    layout({ ...old, dependencies: moved, resolutions: { a: '1', ...moved } }),
  );
});

test('a dry run names the changes and makes none', () => {
  const { folder, read, hasStandIns } = project(npmLock);
  expect(moveOver(folder, { dryRun: true })).toContain('Would change package.json');
  expect([read('package.json'), hasStandIns()]).toEqual([manifest(), false]);
});

test.each([
  [
    { 'pnpm-workspace.yaml': 'overrides: # pins\n    a: 1\nhoist: false\n' },
    `overrides: # pins\n    workbox-build: ${link}\n    a: 1\nhoist: false\n`,
  ],
  [
    { 'package.json': manifest({ packageManager: 'pnpm@11.0.0' }) },
    `overrides:\n  workbox-build: ${link}\n`,
  ],
])('writes to pnpm-workspace.yaml where pnpm reads that: %j', (files, expected) => {
  const { folder, read, fields } = project({ ...pnpmLock, ...files });
  moveOver(folder);
  expect([read('pnpm-workspace.yaml'), fields().pnpm]).toEqual([expected, undefined]);
  expect(moveOver(folder)).toContain('already moved over');
});

test('packageManager decides between two lock files', () => {
  const files = { 'package.json': manifest({ packageManager: 'yarn@1.22.22' }) };
  expect(moveOver(project({ ...npmLock, ...yarnLock, ...files }).folder)).toContain('yarn install');
});

test.each([
  [{}, 'no lock file'],
  [{ ...npmLock, ...yarnLock }, 'has package-lock.json and yarn.lock'],
  [{ 'yarn.lock': 'not-workbox-build@1:\n"@a/workbox-build@1":\n' }, 'Nothing in the lock file'],
  [{ ...npmLock, 'package.json': '{' }, 'not valid JSON'],
  [{ ...npmLock, 'package.json': '{}' }, '@switchyard/build is not a dependency'],
  [{ ...npmLock, 'package.json': manifest({ overrides: [] }) }, '"overrides" in package.json'],
  [{ ...pnpmLock, 'pnpm-workspace.yaml': 'overrides: { a: 1 }' }, 'one to a line'],
  [{ ...pnpmLock, 'pnpm-workspace.yaml': 'overrides:\n  workbox-build: 7' }, 'remove any for'],
])('refuses %j, and writes nothing', (files, message) => {
  const { folder, hasStandIns } = project(files);
  expect(() => moveOver(folder)).toThrow(message);
  expect(hasStandIns()).toBe(false);
});

test('in a workspace, names the folder to run it in', () => {
  const { folder } = project({ ...npmLock, 'app/package.json': manifest() });
  expect(() => moveOver(join(folder, 'app'))).toThrow(`The lock file is in ${folder},`);
});

test('a misspelt flag is refused', async () => {
  const error = jest.spyOn(console, 'error').mockImplementation(() => {});
  expect(await runMoveOver(['--dryrun'])).toBe(1);
  expect(error).toHaveBeenCalledWith(expect.stringContaining('takes no "--dryrun"'));
  error.mockRestore();
});
