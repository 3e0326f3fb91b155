// The project's own lint rules can fail, and do so only where they should.
import { spawnSync } from 'node:child_process';

const [FLOOR, CIRCLE, SYNTAX] = [
  'switchyard/within-floor',
  'switchyard/no-import-circle',
  'no-restricted-syntax',
];

const inFunction = (rule, bodies) =>
  bodies.map((body) => [`void (async (): Promise<unknown> => { ${body}; });`, rule]);

/** Each line of one file, and the rule that must refuse it. Core's `internal` entry exports that file. */
const lines = [
  [`import type * as entry from './index';`, CIRCLE],
  [`export type * from '@switchyard/core/internal';`, CIRCLE],
  [`export type Entry = typeof import('.');`, CIRCLE],
  [`import { sleep } from './sleep';`],
  ...inFunction(FLOOR, [
    'AbortSignal.timeout(1)',
    'self.AbortSignal.any([])',
    'const { timeout } = AbortSignal',
    '[1].findLast(Boolean)',
    '([1] as readonly number[] | undefined)?.toSorted()',
    'new Uint8Array().toReversed()',
    'Response.json(1)',
    `URL['canParse']('')`,
    'new URLSearchParams().size',
    'new Headers().getSetCookie()',
    'await new Response().bytes()',
    `new CompressionStream('gzip')`,
    'new URLPattern({})',
    'await indexedDB.databases()',
    'if (indexedDB) await indexedDB.databases()',
    '/(?<=a)b/',
    'new RegExp(`(?<!a)${1}`)',
    'for await (const chunk of new ReadableStream()) chunk',
    'class A { static { sleep(1); } }',
  ]),
  ...inFunction(undefined, [
    '[1].at(-1)',
    'await new Response().json()',
    'structuredClone(Object.hasOwn({}, 1))',
    'await navigator.locks.query()',
    'await indexedDB.databases?.()',
    'if (!indexedDB.databases) return; await indexedDB.databases()',
    `if ('timeout' in AbortSignal) AbortSignal.timeout(1)`,
    `if (typeof URLPattern === 'function') new URLPattern({})`,
    'let pattern!: URLPattern; pattern.test(pattern.hash)',
    '({ findLast: () => 1 }).findLast()',
    '/(?<name>a)\\(?<=/',
    'await sleep(1).catch(() => 1)',
  ]),
  ...inFunction(SYNTAX, [
    'return (sleep(1), 2)',
    'await sleep(1).catch(() => {})',
    'await sleep(1).catch(() => undefined)',
  ]),
];

test('lint refuses what the oldest browsers lack, import circles and hidden statements', () => {
  const file = 'packages/core/src/async.ts';
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['node_modules/eslint/bin/eslint.js', '--format=json', '--stdin', `--stdin-filename=${file}`],
    { input: lines.map(([line]) => line).join('\n'), encoding: 'utf8' },
  );
  expect(stderr).toBe('');
  const refused = JSON.parse(stdout)[0]
    .messages.filter(({ ruleId, fatal }) => fatal || [FLOOR, CIRCLE, SYNTAX].includes(ruleId))
    .map(({ line, ruleId }) => [lines[line - 1][0], ruleId]);
  expect(refused).toEqual(lines.filter(([, rule]) => rule));
});
