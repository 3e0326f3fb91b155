// How a description becomes a worker. The real frameworks are in test/frameworks/.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSite } from '../../packages/build/src/command/buildSite';
import { siteText } from '../../packages/build/src/command/report';
import { tempFolder } from './tempFolder';

const svelteKit = {
  'site/index.html': 'home',
  'site/200.html': 'kit.start(app, element);',
  'site/api/posts': '[]',
  'site/_app/version.json': '{}',
  'site/_app/immutable/a.js': '',
};

async function build(files, options = {}, flags = {}) {
  const root = tempFolder({
    ...files,
    'config.cjs': `module.exports = ${options.source ?? JSON.stringify(options)}`,
  });
  const report = await buildSite(join(root, 'site'), {
    config: join(root, 'config.cjs'),
    ...flags,
  });
  return { ...report, code: readFileSync(report.filePaths[0], 'utf8') };
}

/** The pages that a worker names outside its manifest, and so falls back to. */
const fallbacksIn = ({ code }) => [...new Set(code.match(/(?<=(?<!url:)")\w+\.html(?="\))/g))];

test('the command says what it recognised, and applies its description', async () => {
  const report = await build(svelteKit);
  expect(siteText(report)).toMatch(/Recognised the output of SvelteKit\.[^]*In src\/app.html/);
  expect(report).toMatchObject({ count: 4, hashed: 1, leftOut: [{ path: '_app/version.json' }] });
  expect(report.code).toContain('/^x-sveltekit-invalidated$/');
  expect(fallbacksIn(report)).toEqual(['200.html']);
});

test("the user's options win, with a warning where that breaks the router", async () => {
  const source = `{ ignoreURLParametersMatching: [/^ref$/], dontCacheBustURLsMatching: /^$/,
    globPatterns: ['**/*.{js,json,html}'], navigateFallback: null }`;
  const report = await build(svelteKit, { source });
  expect(report).toMatchObject({ hashed: 0, warnings: [expect.stringContaining('x-sveltekit-')] });
  expect(report.code).toContain('version.json');
  expect(report.code).not.toContain('x-sveltekit');
  expect(fallbacksIn(report)).toEqual([]);
  const flagged = await build(svelteKit, {}, { 'offline-page': '/' });
  expect(fallbacksIn(flagged)).toEqual(['index.html']);
  expect((await build(svelteKit, { framework: false })).framework).toBeNull();
});

test("SvelteKit's index.html is a shell only if it is the adapter's fallback", async () => {
  const fallbacksWith = async (html) =>
    fallbacksIn(await build({ ...svelteKit, 'site/index.html': html }));
  const start = 'kit.start(app, element);';
  expect(await fallbacksWith(start)).toEqual(['index.html']);
  expect(await fallbacksWith(`base: new URL(".", location) ${start}`)).toEqual(['200.html']);
});

test("a folder that holds a framework's server is refused, and its site is named", async () => {
  const files = { 'site/server/entry.mjs': '', 'site/client/_astro/a.js': '' };
  await expect(build(files)).rejects.toThrow(/whole output of Astro.*site\/client/);
});

test('a site that is not served as it lies is laid out first', async () => {
  const root = tempFolder({ 'out/server/a.html': 'a', 'out/secret.js': '', 'public/b.png': '' });
  const files = new Map([
    ['docs/a.html', join(root, 'out/server/a.html')],
    ['b.png', join(root, 'public/b.png')],
  ]);
  const framework = {
    name: 'Example',
    files,
    swDest: join(root, 'public/sw.js'),
    urlOf: (file) => `/${file.replace(/\.html$/, '')}`,
    addToWorker: (program, { offlinePage }) => program.add(`self.shown = "${offlinePage}"`),
  };
  const config = { path: 'config', isWorkbox: false, options: {} };
  const report = await buildSite(
    join(root, 'out'),
    { 'offline-page': '/docs/a' },
    { config, framework },
  );
  expect(report.largest.map(({ url }) => url)).toEqual(['/docs/a', '/b.png']);
  expect(report).toMatchObject({ warnings: [], register: expect.stringContaining("('/sw.js')") });
  expect(readFileSync(framework.swDest, 'utf8')).toContain('self.shown="/docs/a"');
});
