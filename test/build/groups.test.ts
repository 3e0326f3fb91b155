// The budget, groups and verifying, as each of the build's entry points passes them on.
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { folderAt, installed, slow, useProject } from '../distribution/project';
import { inEachBrowser } from '../rig';
import { offline, page, register, serve } from './serve';

jest.setTimeout(slow);

const project = useProject();
let folders = 0;

const long = (text) => `${page(text)}<!-- ${randomBytes(2000).toString('base64')} -->`;

async function withSite(files = {}) {
  const folder = folderAt(project.at(`case ${++folders}`));
  await folder.write({
    'site/index.html': page('home'),
    'site/guide/one.html': long('one'),
    'site/guide/two.html': long('two'),
    ...files,
  });
  const build = (...args) =>
    folder.run(project.at('node_modules/.bin/switchyard'), ['build', 'site', ...args]);
  return { ...folder, build };
}

const ownWorker = `import { precacheAndRoute, useGroups } from '@switchyard/precaching';
  precacheAndRoute(self.__WB_MANIFEST);
  useGroups(self.__SWITCHYARD_GROUPS);`;

test('the command prints the size of a first visit, and warns of a large one', async () => {
  const photos = Object.fromEntries(
    [1, 2, 3].map((n) => [`site/${n}.jpg`, randomBytes(1_800_000)]),
  );
  const folder = await withSite(photos);
  expect(await folder.build()).toMatch(
    /A first visit downloads 5\.4\d MB[^]*Warnings:\n.*--budget/,
  );
  const report = JSON.parse(await folder.build('--budget', '1kB', '--json'));
  const sizes = await Promise.all(
    ['sw.js', 'index.html'].map(async (name) => gzipSync(await folder.read(`site/${name}`)).length),
  );
  expect(report).toMatchObject({
    count: 1,
    firstVisit: sizes[0] + sizes[1],
    deferred: { count: 5 },
    warnings: [],
  });
});

test("a build replaces the last one's lists, and does not take them for the site's files", async () => {
  const folder = await withSite();
  await folder.build('--budget', '1kB');
  const [first] = readdirSync(folder.at('site/sw-files'));
  expect(await folder.build('--budget', '1kB')).toContain('is up to date');
  await folder.write({ 'site/guide/one.html': long('changed') });
  await folder.build('--budget', '1kB');
  expect(readdirSync(folder.at('site/sw-files'))).toEqual([expect.not.stringContaining(first)]);
  expect(JSON.parse(await folder.build('--json')).count).toBe(3);
  expect(existsSync(folder.at('site/sw-files'))).toBe(false);
  expect(await folder.read('site/sw.js')).not.toContain('SWITCHYARD_GROUPS');
});

test.each([
  [['--budget', 'lots'], {}, '--budget takes a size such as 300kB or 1.5MB, not lots.'],
  [['--budget', '20'], {}, /The budget is 20 B[^]*index\.html/],
  [['--verify', 'yes'], {}, '--verify takes strict or off, not yes.'],
  [
    [],
    { budget: '3 parsecs' },
    `budget must be a size such as "300kB", or a number of bytes, not '3 parsecs'.`,
  ],
  [
    [],
    { groups: { docs: { globPatterns: ['guide/**'], install: 'on-demand' } } },
    /groups\["docs"\]\.install must be one of/,
  ],
  [
    ['--worker', 'plain.js', '--budget', '1kB'],
    {},
    /plain\.js has no self\.__SWITCHYARD_GROUPS.*useGroups/,
  ],
])('%j with %j is refused', async (args, config, message) => {
  const folder = await withSite({
    'switchyard.config.js': `export default ${JSON.stringify(config)};`,
    'plain.js': `import { precache } from '@switchyard/precaching'; precache(self.__WB_MANIFEST);`,
  });
  await expect(folder.build(...args)).rejects.toThrow(message);
  expect(existsSync(folder.at('site/sw.js'))).toBe(false);
});

// Just above today's sizes. The target, in docs/benchmarks.md, is 17,500 for each.
test.each([
  ['', 18_750],
  ['--app-shell index.html', 20_100],
  ['--offline-page index.html', 19_000],
])("the command's worker with the flags '%s' is at most %d bytes", async (flags, budget) => {
  const folder = await withSite();
  await folder.build(...flags.split(' ').filter(Boolean));
  expect(gzipSync(await folder.read('site/sw.js'), { level: 9 }).length).toBeLessThanOrEqual(
    budget,
  );
});

const inNode = (code) => async (folder) => {
  await folder.write({ 'build.cjs': `const build = require('@switchyard/build');\n${code}` });
  await folder.node(['build.cjs']);
};

/** webpack emits the site's pages as assets, and writes into the site. */
const withWebpack = (plugin) =>
  inNode(`const webpack = require(${JSON.stringify(installed('webpack'))});
    const pages = (compiler) => compiler.hooks.thisCompilation.tap('pages', (compilation) => {
      for (const name of ['index.html', 'guide/one.html', 'guide/two.html'])
        compilation.emitAsset(name, new webpack.sources.RawSource(require('fs').readFileSync('site/' + name)));
    });
    webpack({ mode: 'none', entry: {}, output: { path: require('path').resolve('site') }, plugins: [pages, ${plugin}] },
      (error, stats) => { if (error || stats.hasErrors()) throw error ?? new Error(stats.toString()); });`);

const builds = {
  'the command, under a base': [
    (folder) => folder.build('--budget', '1kB', '--base', '/app/'),
    '/app/',
  ],
  'the command, with a worker of your own': [
    (folder) => folder.build('--budget', '1kB', '--worker', 'own.js'),
  ],
  generateSW: [
    inNode(`build.generateSW({ globDirectory: 'site', swDest: 'site/sw.js', budget: '1kB' });`),
  ],
  "webpack's GenerateSW": [
    withWebpack(`new build.GenerateSW({ swDest: 'sw.js', mode: 'production', budget: '1kB' })`),
  ],
  "webpack's InjectManifest": [
    withWebpack(`new build.InjectManifest({ swSrc: './own.js', swDest: 'sw.js', budget: '1kB' })`),
  ],
};

inEachBrowser(
  ({ open }) => {
    test.each(Object.entries(builds))(
      '%s stores a page on use, verified',
      async (_, [build, base = '/']) => {
        const folder = await withSite({ 'own.js': ownWorker });
        await build(folder);
        const site = await open();
        serve(site, folder.at('site'), { base });
        await register(site, `navigator.serviceWorker.register('${base}sw.js')`, base);
        expect(await site.navigate(`${base}guide/one.html`)).toBe('one');
        site.route(`${base}guide/two.html`, { body: page('two').slice(0, 20) });
        await site.text(`${base}guide/two.html`);
        await site.idle();
        expect([
          await offline(site, `${base}guide/one`),
          await offline(site, `${base}guide/two`),
        ]).toEqual(['one', null]);
      },
    );
  },
  { only: ['chromium'] },
);
