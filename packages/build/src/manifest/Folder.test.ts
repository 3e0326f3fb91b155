import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { getManifest as theirs } from 'workbox-build/build/get-manifest';
import { tempFolder } from '../../../../test/build/tempFolder';
import { getManifest } from '../getManifest';
import { limits } from '../limits';

const folders = ['lib', 'sw', 'a b', '(shop)', '[id]', '.cache', 'node_modules', 'Lib'];
const files = [
  'sw.js',
  'switch.js',
  'a.js.map',
  'index.html',
  '.hidden.js',
  '[id].js',
  '1.css',
  '!a.js',
];
const pieces = [
  ...[
    '*',
    '**',
    '?',
    'sw',
    'a',
    '.js',
    '.html',
    '.',
    '.*',
    'lib',
    '(shop)',
    '[id]',
    '\\[id\\]',
    '!',
  ],
  ...['[a-m]', '[!s]', '[[:digit:]]', '{js,css}', '{lib,sw/*}', '{1..3}', '{s}'],
  ...['!(sw)', '+(s|w)', '?(a)', '*(i|n)', '@(lib|sw)', '!(*.map)'],
];

const path = fc
  .tuple(fc.array(fc.constantFrom(...folders), { maxLength: 3 }), fc.constantFrom(...files))
  .map(([names, file]) => [...names, file].join('/'));
const name = fc.oneof(
  fc.constantFrom('**', '*', '*.js'),
  fc.constantFrom('linked', ...folders),
  fc
    .constantFrom(...pieces)
    .map((piece) => `${piece}*`)
    .filter((text) => text !== '.*'),
  fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 })
    .map((parts) => parts.join(''))
    .filter((text) => !text.startsWith('..')),
);
const glob = fc
  .tuple(fc.constantFrom('', '', '**/', './'), fc.array(name, { minLength: 1, maxLength: 2 }))
  .map(([start, names]) => start + names.join('/'))
  // workbox-build fails on an ignored `.`.
  .filter((text) => !/^[./]+$/.test(text));

test('generated globs pick what workbox-build picks from generated folders, in its order', async () => {
  const seed = Number(process.env.SEED ?? 1);
  const sites = fc.sample(fc.array(path, { minLength: 30, maxLength: 50 }), { seed, numRuns: 8 });
  const roots = sites.map((paths) => {
    const root = tempFolder(Object.fromEntries([...paths, 'lib/a.js'].map((each) => [each, each])));
    symlinkSync('lib', join(root, 'linked'));
    return root;
  });
  const options = fc.record(
    {
      globDirectory: fc.constantFrom(...roots),
      globPatterns: fc.array(glob, { minLength: 1, maxLength: 3 }),
      globIgnores: fc.array(glob, { maxLength: 2 }),
      globFollow: fc.boolean(),
    },
    { requiredKeys: ['globDirectory', 'globPatterns'] },
  );
  let withFiles = 0;
  const agree = async (given) => {
    const { manifestEntries } = await getManifest(given);
    expect(manifestEntries).toEqual((await theirs(given)).manifestEntries);
    if (manifestEntries.length > 0) withFiles++;
  };
  await fc.assert(fc.asyncProperty(options, agree), { seed, numRuns: 300 });
  expect(withFiles).toBeGreaterThan(100);
});

test('a glob does not search the disk by accident, but may name a folder by its full path', async () => {
  const globDirectory = tempFolder({ 'a.js': '', 'lib/b.js': '' });
  const found = async (glob) => {
    const { manifestEntries, warnings } = await getManifest({
      globDirectory,
      globPatterns: [glob],
    });
    return [...manifestEntries.map(({ url }) => url), ...warnings];
  };
  expect(await found('/**/*.js')).toEqual([expect.stringContaining('remove the first /')]);
  expect(await found('{,lib}/**/*.js')).toEqual(['lib/b.js']);
  expect(await found(`${globDirectory}/lib/*.js`)).toEqual(['lib/b.js']);
});

test('a folder with too many files is refused, unless they are ignored', async () => {
  const names = Array.from({ length: 30 }, (_, index) => [`uploads/${index}.js`, '']);
  const globDirectory = tempFolder({ 'a.js': '', ...Object.fromEntries(names) });
  const limit = jest.replaceProperty(limits, 'listedNames', 20);
  await expect(getManifest({ globDirectory })).rejects.toThrow(/more than 20 files.*globIgnores/);
  expect((await getManifest({ globDirectory, globIgnores: ['uploads/**'] })).count).toBe(1);
  limit.restore();
});
