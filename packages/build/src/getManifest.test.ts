import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { getManifest as theirs } from 'workbox-build/build/get-manifest';
import { tempFolder } from '../../../test/build/tempFolder';
import { getManifest } from './getManifest';

const siteOf = (names) => tempFolder(Object.fromEntries(names.map((name) => [name, name])));
const urlsIn = ({ manifestEntries }) => manifestEntries.map(({ url }) => url).sort();

describe('against workbox-build', () => {
  let globDirectory;
  beforeAll(() => {
    globDirectory = tempFolder({
      ...Object.fromEntries(
        `index.html Zebra.html about.html app.js app.js.map a.wasm logo.png .hidden.js .well-known/a.json
        assets/app.3f9a1c2b.js assets/app.css assets/deep/x.js assets/.cache/y.js node_modules/a/i.js
        lib/node_modules/b.js swiper/s.js switch.js sw.js sw-old.js (shop)/page.html [id].js é.css $&.js node.js/index.html
        views/a.hbs views/B.hbs views/c.hbs views/parts/d.hbs views/more/e.hbs v2/v.js`
          .split(/\s+/)
          .map((name) => [name, name]),
      ),
      'empty.js': '',
      'a b.js': 'spaced',
      'large.js': 'x'.repeat(2 ** 21 + 1),
      'at-the-limit.js': Buffer.alloc(2 ** 21, 'abc'),
    });
    symlinkSync('v2', join(globDirectory, 'latest'));
    symlinkSync('app.js', join(globDirectory, 'linked.js'));
  });

  const tag = (manifest) => ({
    manifest: manifest.map((entry) => ({ ...entry, integrity: `${entry.size} ${entry.revision}` })),
    warnings: ['tagged'],
  });

  test.each([
    {},
    { globPatterns: ['**/*'] },
    { globPatterns: ['**'], globIgnores: [] },
    { globPatterns: ['*.html', '**/*.{html,css}', './assets/*.js', 'nothing/*', 'index.html'] },
    { globPatterns: ['**/*.+(js|css)', '**/!(*.map|*.hbs)', '?.wasm', '[a-z]*.png'] },
    { globPatterns: ['.well-known/*', '.hidden.js', '**/.cache/*.js'] },
    { globPatterns: ['(shop)/*.html', '\\[id\\].js'] },
    { globPatterns: [] },
    { globIgnores: ['**.js'] },
    { globPatterns: ['**/!(sw).js'] },
    { globIgnores: ['sw*', 'assets', '**/*.js.map'] },
    { globIgnores: ['**/*.js', '(shop)/**'] },
    { globIgnores: ['./assets/**', '**/deep/**/*', '{index,about}.html', '!app.js'] },
    { globPatterns: ['.well-known/*', '*.html'], globIgnores: ['**/*.json'] },
    { globFollow: false },
    { maximumFileSizeToCacheInBytes: 8 },
    { maximumFileSizeToCacheInBytes: 0 },
    { modifyURLPrefix: { 'assets/': '/static/$&/', a: 'A', '': '/' } },
    { modifyURLPrefix: { '': '/' }, dontCacheBustURLsMatching: /^\/assets\//g },
    { templatedURLs: { '/a': 'vérsion 1', '/b': ['views/**/*.hbs', '*.html'], '/c': ['**/*.js'] } },
    {
      templatedURLs: { '/d?x': ['views/*.{hbs,txt}', 'large.js'] },
      maximumFileSizeToCacheInBytes: 1e7,
    },
    {
      dontCacheBustURLsMatching: /app/,
      manifestTransforms: [tag, async (list) => tag(list.slice(1))],
    },
    {
      additionalManifestEntries: ['/a', { url: '/b', revision: '1', integrity: 'x' }],
      manifestTransforms: [tag],
    },
  ])('%j', async (options) => {
    const [ours, expected] = await Promise.all(
      [getManifest, theirs].map((get) => get({ globDirectory, ...options })),
    );
    const comparable = ({ manifestEntries, warnings, ...figures }) => ({
      ...figures,
      warnings: warnings.length,
      entries: manifestEntries.toSorted((a, b) => (a.url < b.url ? -1 : 1)),
    });
    expect(comparable(ours)).toEqual(comparable(expected));
  });

  test('a glob can lead out of the folder', async () => {
    const options = { globDirectory: join(globDirectory, 'assets'), globPatterns: ['../*.html'] };
    expect(await getManifest(options)).toEqual(await theirs(options));
  });
});

test('a name is escaped where a URL would lose it, after the transforms and only once', async () => {
  const globDirectory = siteOf(['a#b/index.html', '100%.js', 'c?.html', 'd:e.js']);
  const urlsAfter = async (rename) => {
    const step = (list) => ({ manifest: list.map((each) => ({ ...each, url: rename(each.url) })) });
    return urlsIn(await getManifest({ globDirectory, manifestTransforms: [step] }));
  };
  expect(await urlsAfter((url) => url)).toEqual([
    './d:e.js',
    '100%25.js',
    'a%23b/index.html',
    'c%3F.html',
  ]);
  expect(await urlsAfter((url) => `/${url.replace(/(index)?\.html$/, '')}`)).toEqual([
    '/100%25.js',
    '/a%23b/',
    '/c%3F',
    '/d:e.js',
  ]);
  expect(await urlsAfter(encodeURI)).toContain('100%25.js');
});

test('links that go round are entered once, with a warning', async () => {
  const globDirectory = siteOf(['a/a.js', 'b/b.js']);
  symlinkSync('../b', join(globDirectory, 'a/b'));
  symlinkSync('../a', join(globDirectory, 'b/a'));
  symlinkSync('..', join(globDirectory, 'up'));
  symlinkSync('self.js', join(globDirectory, 'self.js'));
  const result = await getManifest({ globDirectory });
  expect(urlsIn(result)).toEqual(['a/a.js', 'a/b/b.js', 'b/a/a.js', 'b/b.js']);
  expect(result.warnings.sort()).toEqual([
    'a/b/a/ is not precached: it is a link to a folder that holds it.',
    'b/a/b/ is not precached: it is a link to a folder that holds it.',
    'self.js is not precached: it cannot be read (ELOOP).',
    'up/ is not precached: it is a link to a folder that holds it.',
  ]);
});

test('a folder may have glob characters in its name, and backslashes in its path', async () => {
  const root = siteOf(['[my] (site)/dist/a.js']);
  expect(urlsIn(await getManifest({ globDirectory: `${root}\\[my] (site)\\dist\\` }))).toEqual([
    'a.js',
  ]);
});

test('a glob that matches nothing is a warning that says why', async () => {
  const root = siteOf(['js/a.js']);
  const warningsOf = async (options) =>
    (await getManifest({ globDirectory: root, ...options })).warnings;
  expect(await warningsOf({ globDirectory: join(root, 'dist') })).toEqual([
    expect.stringContaining('which does not exist'),
  ]);
  expect(await warningsOf({ globPatterns: ['js\\*.js', '!js/*'] })).toEqual([
    expect.stringContaining('Write / between folders'),
    expect.stringContaining('use globIgnores'),
  ]);
});

test.each([
  [{ templatedURLs: { 'a.js': 'x' } }, 'is also a file'],
  [{ templatedURLs: { '/': ['*.hbs'] } }, 'templatedURLs["/"] matches no file'],
  [{ manifestTransforms: [(list) => list] }, 'manifestTransforms[0] must return {manifest'],
  [{ manifestTransforms: [(list) => list.none.x] }, 'manifestTransforms[0] threw an error'],
  [{ manifestTransforms: [() => {}] }, 'manifestTransforms[0] must return {manifest'],
])('%j is an error', async (options, message) => {
  await expect(getManifest({ globDirectory: siteOf(['a.js']), ...options })).rejects.toThrow(
    message,
  );
});

test('globIgnores matches a name however its accents are stored', async () => {
  const globDirectory = siteOf(['a.js', 'e\u0301.js', '\u00fc.js']);
  const globIgnores = ['\u00e9.js', 'u\u0308.js'];
  expect(urlsIn(await getManifest({ globDirectory, globIgnores }))).toEqual(['a.js']);
});
