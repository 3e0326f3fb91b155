import { fork } from 'node:child_process';
import { on } from 'node:events';
import { SourceMap } from 'node:module';
import { folderAt, installed, slow } from '../distribution/project';
import { inEachBrowser } from '../rig';
import { offline, page, register, serve, update, workboxMark } from './serve';
import { useTools } from './tools';

jest.setTimeout(slow);

const project = useTools();

const worker = `
  import { precacheAndRoute } from 'workbox-precaching';
  precacheAndRoute(self.__WB_MANIFEST); self.after = 'the manifest';
  self.addEventListener('message', ({ data }) => data?.type === 'SKIP_WAITING' && self.skipWaiting());`;

/** Sends the outcome of each build. The page names the hashed script, as an HTML plugin's would. */
const script = ({
  plugin,
  from = '@switchyard/build',
  tool = 'webpack',
  config = '',
  textFile = 'a.txt',
}) => `
  const webpack = require('${tool}');
  const { GenerateSW, InjectManifest } = require('${from}');
  const addPage = ({ hooks }) => hooks.thisCompilation.tap('page', (compilation) => {
    compilation.hooks.processAssets.tap({ name: 'page', stage: 700 }, () => {
      const [file] = compilation.namedChunks.get('main').files;
      const html = ${JSON.stringify(page(''))} + '<script src="/' + file + '"></script>';
      compilation.emitAsset('index.html', new webpack.sources.RawSource(html));
      compilation.emitAsset(${JSON.stringify(textFile)}, new webpack.sources.RawSource('text'));
    });
  });
  const compiler = webpack({
    mode: 'production',
    entry: { main: './main.js', extra: './extra.js' },
    output: { filename: '[name].[contenthash].js', chunkFilename: '[name].js', publicPath: '/' },
    plugins: [addPage, ${plugin}],
    ${config}
  });
  compiler.watch({ aggregateTimeout: 20 }, (error, stats) => {
    if (error) throw error;
    const { errors, warnings } = stats.toJson();
    process.send([...errors, ...warnings].map(({ message }) => message));
  });`;

const main = (text) => `
  document.body.append('${text}');
  self.load = () => import(/* webpackChunkName: "lazy" */ './lazy.js');`;

const watchers = [];
afterEach(() => watchers.splice(0).forEach((each) => each.kill()));

/** Starts webpack in watch mode. `built()` gives the problems of its next build. */
async function watch(name, options, files = {}) {
  const app = folderAt(project.at(name));
  await app.write({
    'build.cjs': script(options),
    'main.js': main('first'),
    'lazy.js': 'export default 1;',
    'extra.js': 'self.extra = true;',
    'sw.js': worker,
    ...files,
  });
  // webpack builds again for a file that was written just before it began to watch.
  await app.run('find', ['.', '-exec', 'touch', '-t', '202001010000', '{}', '+']);
  const child = fork('build.cjs', { cwd: app.path, execArgv: [] });
  watchers.push(child);
  const messages = on(child, 'message', { close: ['exit'] });
  const built = async () => (await messages.next()).value[0];
  /** Writes the files, and gives the problems of the first build for which `isDone(problems)`. */
  const change = async (files, isDone) => {
    await app.write(files);
    for (;;) {
      const problems = await built();
      if (await isDone(problems)) return problems;
    }
  };
  return { ...app, built, change };
}

test.each([
  ['the defaults', ''],
  ['chunks', `chunks: ['main', 'lazy'], excludeChunks: ['lazy']`],
  [
    'conditions',
    `include: [/\\.js$/, ({ asset }) => asset.name === 'index.html'], exclude: ['extra', /lazy/]`,
  ],
  [
    'transforms',
    `modifyURLPrefix: { '/': '/app/' }, dontCacheBustURLsMatching: /lazy/,
    additionalManifestEntries: [{ url: '/more', revision: '1' }],
    manifestTransforms: [(manifest, { options }) => ({ manifest: [...manifest, { url: options.mode, revision: null }] })]`,
  ],
])("the manifest is workbox-webpack-plugin's, with %s", async (name, options) => {
  const plugin = `new InjectManifest({ swSrc: './list.js', swDest: 'list.js', compileSrc: false, ${options} })`;
  const files = { 'list.js': 'self.__WB_MANIFEST' };
  const config = `devtool: 'source-map', optimization: { minimize: false },`;
  const theirs = { from: installed('workbox-webpack-plugin'), tool: installed('webpack') };
  const lists = [];
  for (const [side, tools] of Object.entries({ ours: {}, theirs })) {
    const app = await watch(`${side} ${name}`, { plugin, config, ...tools }, files);
    expect(await app.built()).toEqual([]);
    lists.push(await app.read('dist/list.js'));
  }
  expect(lists[0]).toContain('main.');
  expect(lists[0]).toBe(lists[1]);
});

test("in webpack's development mode, the generated worker logs its routing", async () => {
  const app = await watch('logs', { plugin: 'new GenerateSW()', config: `mode: 'development',` });
  await app.built();
  expect(await app.read('dist/service-worker.js')).toContain('Left to the browser');
});

test('a wrong option is an error of the compilation', async () => {
  const app = await watch('wrong', { plugin: 'new GenerateSW({ exlude: [] })' });
  expect(await app.built()).toEqual([expect.stringContaining('Did you mean "exclude"?')]);
});

test("a worker that breaks in watch mode leaves the last one, and is built once it's mended", async () => {
  const plugin = `new InjectManifest({ swSrc: './sw.js' })`;
  const app = await watch('broken', { plugin, config: `mode: 'development',` });
  expect(await app.built()).toEqual([]);
  const good = await app.read('dist/sw.js');
  for (const [source, problem] of [
    ['self.none = 1;', 'has no self.__WB_MANIFEST'],
    ['self.__WB_MANIFEST; (', 'Module parse failed'],
  ]) {
    await app.change({ 'sw.js': source }, (problems) => problems[0]?.includes(problem));
    expect(await app.read('dist/sw.js')).toBe(good);
  }
  await app.change({ 'sw.js': `${worker} self.mended = 1;` }, ({ length }) => length === 0);
  expect(await app.read('dist/sw.js')).toContain('self.mended');
});

inEachBrowser(
  ({ open }) => {
    const injecting = `new InjectManifest({ swSrc: './sw.js' })`;

    test.each([
      ['GenerateSW', `new GenerateSW({ swDest: 'sw.js', importScriptsViaChunks: ['extra'] })`, ''],
      ['InjectManifest', injecting, `devtool: 'source-map',`],
      ['InjectManifest in development', injecting, `mode: 'development',`],
    ])('%s: the site loads offline, and updates in watch mode', async (name, plugin, config) => {
      const app = await watch(name, { plugin, config, textFile: "it's $&.txt" });
      expect(await app.built()).toEqual([]);
      const code = await app.read('dist/sw.js');
      expect(code).not.toMatch(workboxMark);
      if (config.includes('source-map')) {
        const map = new SourceMap(JSON.parse(await app.read('dist/sw.js.map')));
        const found = map.findEntry(0, code.indexOf('"the manifest"'));
        expect([found.originalLine, found.originalColumn]).toEqual([
          2,
          worker.split('\n')[2].indexOf(`'the manifest'`),
        ]);
      }

      const site = await open();
      serve(site, app.at('dist'));
      await register(site);
      expect(await offline(site, '/')).toContain('first');
      expect(await site.inWorker(() => Boolean(self.extra))).toBe(name === 'GenerateSW');

      const isNew = async () => (await app.read('dist/sw.js')) !== code;
      expect(await app.change({ 'main.js': main('second') }, isNew)).toEqual([]);
      await update(site);
      expect(await offline(site, '/')).toContain('second');
      // What did not change in the second build is in its manifest too, and the old script is not.
      const listed = (await app.read('dist/sw.js')).match(/url"?:"\/[^"]+/g).join();
      expect(listed).toContain('/lazy.js');
      expect(listed.match(/\/main\./g)).toHaveLength(1);
      site.down();
      expect(await site.text("/it's $&.txt")).toBe('text');
    });
  },
  { only: ['chromium'] },
);
