import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { contentOf } from '../manifest/Hasher';
import { CONTENT } from '../manifest/Manifest';
import { toBytes } from './budget';
import { planRelease } from './planRelease';

const noise = (bytes) => `/*${randomBytes(bytes).toString('base64').replaceAll('/', '_')}*/`;

function plan(files, options, { extra = [], prefix = '', code = undefined } = {}) {
  const entries = Object.entries(files).map(([path, text]) => {
    const { revision, content } = contentOf(path, Buffer.from(text));
    return { url: prefix + path, revision, size: content.size, [CONTENT]: content };
  });
  const manifest = { entries: [...entries, ...extra], leftOut: [], warnings: [] };
  const release = planRelease(manifest, options, {
    swDest: '/site/sw.js',
    code,
    verifiesByDefault: true,
  });
  const listed = release.lists.flatMap(({ text }) => JSON.parse(text).files);
  return { ...release, urls: release.entries.map(({ url }) => url).sort(), listed };
}

const site = {
  'index.html': `<link rel=stylesheet href="/base/app.css"><script type="module" src="assets/app.js"></script>
    <link rel="prefetch" href="/assets/far.js"><img src='logo.png'><a href="/near">near</a>`,
  'app.css': '@font-face { src: url(font.woff2) }',
  'assets/app.js': 'import"./vendor.js";import("./lazy.js")',
  'assets/vendor.js': noise(1000),
  'assets/lazy.js': noise(1000),
  'assets/far.js': noise(1000),
  'assets/near.js': noise(1000),
  'logo.png': noise(750),
  'font.woff2': noise(750),
  'near.html': '<script src="assets/near.js"></script>',
  'far/index.html': '<script>import("../assets/far.js")</script>',
  'far/_payload.json': '{}',
};
const essential = ['app.css', 'assets/app.js', 'assets/vendor.js', 'index.html'];

test.each([
  [1600, []],
  [2700, ['logo.png']],
  [3800, ['logo.png', 'assets/lazy.js']],
  [5000, ['logo.png', 'assets/lazy.js', 'assets/near.js', 'near.html']],
])('a budget of %d installs the home page with its needs, and %j', (budget, more) => {
  const { urls, listed } = plan(site, { budget });
  expect(urls).toEqual([...essential, ...more].sort());
  expect(urls.reduce((sum, url) => sum + gzipSync(site[url]).length, 0)).toBeLessThanOrEqual(
    budget,
  );
  expect(new Set([...urls, ...listed.map(({ url }) => url)])).toEqual(new Set(Object.keys(site)));
  expect(listed.find(({ url }) => url === 'far/index.html').needs).toEqual([
    'assets/far.js',
    'far/_payload.json',
  ]);
});

test('a site that fits its budget is installed whole, with no lists', () => {
  expect(plan(site, { budget: '1MB' })).toMatchObject({
    urls: Object.keys(site).sort(),
    groups: undefined,
    lists: [],
  });
});

test('essential files that exceed the budget are named, largest first', () => {
  expect(() => plan(site, { budget: 500 })).toThrow(
    /The budget is 500 B.*come to 1\.\d kB.*\n.* assets\/vendor\.js\n.* index\.html\n/,
  );
});

test.each([
  ['a fallback', { navigateFallback: '/far/index.html' }, {}],
  ["a page in the worker's own code", {}, { code: `createHandlerBoundToURL("/far/index.html")` }],
])('%s is essential', (_, options, more) => {
  expect(plan(site, { budget: 2800, ...options }, more).urls).toEqual(
    [...essential, 'far/index.html', 'far/_payload.json', 'assets/far.js'].sort(),
  );
});

test('a group takes its files and what only they need, and installed pages keep their needs', () => {
  const groups = {
    rest: { globPatterns: ['**/*.{js,html}'], globIgnores: ['near.html'], install: 'on-request' },
  };
  const { urls, listed, groups: manifest } = plan(site, { groups });
  expect(
    listed
      .filter((file) => !file.isOnRequest)
      .map(({ url }) => url)
      .sort(),
  ).toEqual(['assets/far.js', 'assets/lazy.js', 'far/index.html']);
  expect(urls).toEqual(expect.arrayContaining([...essential, 'assets/near.js']));
  expect(manifest).toMatchObject({ groups: [{ name: 'rest', count: 3 }] });
});

test('a group that matches no file is named', () => {
  const groups = { guide: { globPatterns: ['docs/**'], install: 'on-use' } };
  expect(() => plan(site, { groups })).toThrow('The group "guide" matches no file: docs/**.');
});

test.each([
  ['', '.'],
  ['/base/', '/base/'],
  ['../', '../'],
])('the worker is told where URLs that start with "%s" lie', (prefix, root) => {
  expect(plan(site, { budget: 1600 }, { prefix }).groups).toMatchObject({
    root,
    folders: ['', 'assets', 'far'],
  });
});

test('what the worker is told does not grow with the site, and neither does a list', () => {
  const [small, large] = [100, 10_000].map((count) => {
    const pages = Array.from({ length: count }, (_, n) => [
      `guide/page-${n >> 1}/${n % 2 ? 'index.html' : '_payload.json'}`,
      `<p>${n}`,
    ]);
    const { entries, groups, lists } = plan(
      { 'index.html': '', ...Object.fromEntries(pages) },
      { budget: 30 },
    );
    return [
      JSON.stringify([entries, groups]).length,
      Math.max(...lists.map(({ text }) => text.length)),
    ];
  });
  expect(large[0] - small[0]).toBeLessThan(5);
  expect(large[1]).toBeLessThan(small[1] * 3);
});

test('only a file that the build has read gets a hash', () => {
  const extra = [{ url: '/api/shell', revision: 'v1', size: 0 }];
  const entriesWith = (verify) => plan({ 'a.js': 'a' }, { verify }, { extra }).entries;
  const hash = expect.stringMatching(/^1:[\w+/]{12}$/);
  const [revision, added] = [expect.any(String), { url: '/api/shell', revision: 'v1' }];
  expect(entriesWith(undefined)).toEqual([{ url: 'a.js', revision, hash }, added]);
  expect(entriesWith('strict')).toEqual([{ url: 'a.js', revision, hash, strict: true }, added]);
  expect(entriesWith(false)).toEqual([{ url: 'a.js', revision }, added]);
});

test.each([
  ['300kB', 300_000],
  ['1.5 MB', 1_500_000],
  ['2KiB', 2048],
  [4000, 4000],
  ...['', 'kB', '-1', '0', '3 parsecs', '1,5MB', NaN, true].map((bad) => [bad, undefined]),
])('the budget %p is %p bytes', (budget, bytes) => {
  expect(toBytes(budget)).toBe(bytes);
});
