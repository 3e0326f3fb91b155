// Which tests a run takes, and what it says of the rest. These runs start no browser.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import config from '../../jest.config.js';

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'switchyard-runs-')));
afterAll(() => rmSync(folder, { recursive: true }));

const suites = {
  'usual.test.ts': {},
  'smoke.test.ts': { smoke: true },
  'gecko.test.ts': { only: ['firefox'] },
  'slow.long.test.ts': {},
};
for (const [file, options] of Object.entries(suites)) {
  writeFileSync(
    join(folder, file),
    `import { inEachBrowser } from ${JSON.stringify(resolve('test/rig'))};
     inEachBrowser(() => test('${file.split('.')[0]}', () => {}), ${JSON.stringify(options)});`,
  );
}

const { projects, ...globalConfig } = config;
const settings = JSON.stringify({
  ...globalConfig,
  ...projects.find(({ displayName }) => displayName === 'browser'),
  rootDir: process.cwd(),
  roots: [folder],
  testMatch: ['**/*.test.ts'],
});

// Any file will do for a browser that is never started. With nothing on PATH there is no WebKit.
const noBrowser = { CHROMIUM_BIN: '', FIREFOX_BIN: '' };
const twoBrowsers = { CHROMIUM_BIN: process.execPath, FIREFOX_BIN: process.execPath };

const node = (args, env) =>
  spawnSync(process.execPath, args, { env: { PATH: folder, ...env }, encoding: 'utf8' });

/** Has jest collect the tests above, and run none of them. */
function collect(env, ...args) {
  const flags = ['--config', settings, '--json', '--runInBand', '--testNamePattern=nothing'];
  const { status, stdout, stderr } = node(
    ['node_modules/jest/bin/jest.js', ...flags, ...args],
    env,
  );
  const { testResults, numTodoTests } = JSON.parse(stdout);
  expect(numTodoTests).toBe(0);
  return {
    status,
    stderr,
    tests: testResults.flatMap((file) => file.assertionResults.map((t) => t.fullName)).sort(),
    leftOut: stderr
      .split('Left to "npm run test:all":')[1]
      ?.trim()
      .split(/\n\s*/)
      .map((line) => line.replace(/\S*switchyard-runs-\w+./, '')),
  };
}

test('the quick run takes Chromium and the smoke test, and lists all that it leaves out', () => {
  expect(collect({ ...twoBrowsers, SWITCHYARD_SUITE: 'quick' })).toMatchObject({
    status: 0,
    tests: ['chromium smoke', 'chromium usual', 'firefox gecko', 'firefox smoke'],
    leftOut: [
      'in firefox, the browser tests of 2 files',
      'in webkit, the browser tests of 2 files',
      'the skipped tests of gecko.test.ts, which need firefox',
      'slow.long.test.ts',
    ],
  });
});

test('the full run takes every file in every engine', () => {
  expect(collect({ ...twoBrowsers, SWITCHYARD_SUITE: 'all' })).toMatchObject({
    status: 0,
    tests: [
      ...['slow', 'smoke', 'usual'].map((name) => `chromium ${name}`),
      ...['gecko', 'slow', 'smoke', 'usual'].map((name) => `firefox ${name}`),
    ],
    leftOut: ['in webkit, the browser tests of 3 files'],
  });
});

test('jest takes a long file that is named, in the engine that ENGINES names', () => {
  expect(collect({ ...twoBrowsers, ENGINES: 'firefox' }, 'slow').tests).toEqual(['firefox slow']);
});

test('jest fails without a browser, and says how to get one', () => {
  const { status, stderr } = collect(noBrowser, 'usual');
  expect(status).toBe(1);
  expect(stderr).toContain('apt-get install -y chromium');
});

test.each([
  ['there is no browser', [], noBrowser, 'apt-get install -y chromium'],
  ['the full run lacks an engine', ['--all'], twoBrowsers, 'This run needs webkit'],
  ['ENGINES has a typo', [], { ENGINES: 'chrome' }, 'The engines are chromium,firefox,webkit'],
  [
    'a browser is not where it is said to be',
    [],
    { CHROMIUM_BIN: join(folder, 'no') },
    'no such file',
  ],
])('the test script fails at once if %s', (_, args, env, advice) => {
  const { status, stderr } = node(['scripts/test.js', ...args], env);
  expect(status).toBe(1);
  expect(stderr).toContain(advice);
});

test('a release runs every test in every engine first, and stops if one fails', () => {
  const [bin, log] = [join(folder, 'bin'), join(folder, 'npm.log')];
  mkdirSync(bin);
  writeFileSync(join(bin, 'npm'), `#!/bin/sh\necho "$ENGINES $*" >> '${log}'\nexit 7\n`, {
    mode: 0o755,
  });
  expect(node(['scripts/release.js'], { PATH: bin, ENGINES: 'chromium' }).status).toBe(7);
  expect(readFileSync(log, 'utf8')).toBe('chromium,firefox,webkit run test:all\n');
});
