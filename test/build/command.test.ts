import { spawn, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { folderAt, slow, useProject } from '../distribution/project';
import { inEachBrowser, until } from '../rig';
import { offline, page, register, serve, update, workboxMark } from './serve';

jest.setTimeout(slow);

const project = useProject();
const command = () => project.at('node_modules/.bin/switchyard');
let folders = 0;

/** A folder with a site in `site/`, and the verbs to run the command there. */
async function withSite(files = {}) {
  const folder = folderAt(project.at(`case ${++folders}`));
  await folder.write({ 'site/index.html': page('home'), ...files });
  const start = (args, options) =>
    spawnSync(command(), args, { cwd: folder.path, encoding: 'utf8', ...options });
  const outputOf = (args, status) => {
    const { stdout, stderr, status: actual } = start(args);
    expect({ status: actual, stderr }).toMatchObject({ status });
    return status === 0 ? stdout : stderr;
  };
  return {
    ...folder,
    start,
    says: (...args) => outputOf(args, 0),
    fails: (...args) => outputOf(args, 1),
    json: (...args) => JSON.parse(outputOf([...args, '--json'], 0)),
  };
}

const reasons = ({ leftOut }) =>
  Object.fromEntries(leftOut.map((each) => [each.path, each.reason]));

test('it reports the site, and a second run changes nothing', async () => {
  const folder = await withSite({
    'site/app.3f9a1c2b.js': 'x'.repeat(2000),
    'site/app.3f9a1c2b.js.map': '{}',
    'site/film.mp4': 'x'.repeat(3e6),
    'site/logout.php': '',
    'site/_redirects': '',
    'site/404.html': '',
    'site/.git/config': '',
    'site/.env': '',
    'site/node_modules/a/index.js': '',
  });
  expect(folder.says('build', 'site').replace(/downloads \d\d\.\d kB/, 'downloads … kB'))
    .toBe(`Wrote site/sw.js.
It precaches 2 files, 2.1 kB (1 with a hashed name).
A first visit downloads … kB, gzipped and with the worker.

Largest:
     2.0 kB  app.3f9a1c2b.js
       56 B  index.html

Left out:
  .env, .git/: it is hidden
  404.html: hosts answer it with an error status
  _redirects: it is for the host
  app.3f9a1c2b.js.map: it is a source map
  film.mp4: it is 3.00 MB, and maximumFileSizeToCacheInBytes is 2.10 MB
  logout.php: its type is unknown (to precache it, list every type that you need in globPatterns)
  node_modules/: globIgnores matches it

Register it in your pages:
  <script>navigator.serviceWorker?.register('/sw.js')</script>
`);
  const state = () => [readdirSync(folder.at('site')), statSync(folder.at('site/sw.js')).mtimeMs];
  const before = state();
  expect(folder.json('build', '.\\site\\')).toMatchObject({ count: 2, size: 2056, changed: false });
  expect(state()).toEqual(before);
});

test('it replaces no sw.js that it did not write, and a failed build leaves its own whole', async () => {
  const folder = await withSite({ 'site/sw.js': '// mine' });
  expect(folder.fails('build', 'site')).toContain('was not written by Switchyard');
  expect(folder.fails('build', 'site', '--worker', 'site/sw.js')).toContain('was not written by');
  expect(await folder.read('site/sw.js')).toBe('// mine');

  const own = await withSite({
    'misspelt.js': 'self.a = self.__SW_MANIFEST;',
    'two.js': 'self.a = [self.__WB_MANIFEST, self.__WB_MANIFEST];',
    'empty.js': '// later',
    'broken.ts': 'const a: = 1;',
  });
  own.says('build', 'site');
  const good = await own.read('site/sw.js');
  for (const [file, problem] of [
    ['misspelt.js', 'has no self.__WB_MANIFEST. Write precacheAndRoute('],
    ['empty.js', 'has no code that runs'],
    ['two.js', '2 times'],
    ['broken.ts', 'broken.ts:1:10'],
    ['absent.ts', 'absent.ts'],
  ]) {
    expect(own.fails('build', 'site', '--worker', file)).toContain(problem);
  }
  expect(await own.read('site/sw.js')).toBe(good);
  expect(readdirSync(own.at('site')).sort()).toEqual(['index.html', 'sw.js']);
});

test('a generated worker that was edited is refused, or named when generateSW overwrites it', async () => {
  const folder = await withSite({ 'config.json': { globDirectory: 'site', swDest: 'site/sw.js' } });
  folder.says('build', 'site');
  const built = await folder.read('site/sw.js');
  const unsigned = built.replace(/ \w{8}\n/, '\n');
  const listener = `self.addEventListener('push', () => {});\n`;
  for (const edited of [
    built + listener,
    listener + built,
    built.replace('SKIP_', 'skip_'),
    unsigned + listener,
  ]) {
    await folder.write({ 'site/sw.js': edited });
    expect(folder.fails('build', 'site')).toMatch(/was changed after.*importScripts/);
    expect(await folder.read('site/sw.js')).toBe(edited);
  }
  expect(folder.json('generateSW', 'config.json').warnings).toEqual([
    expect.stringMatching(/now overwritten.*importScripts/),
  ]);
  for (const same of [`\ufeff${built.replaceAll('\n', '\r\n')}`, unsigned, '']) {
    await folder.write({ 'site/sw.js': same });
    folder.says('build', 'site');
    expect(await folder.read('site/sw.js')).toBe(built);
  }
});

test('an imported script that the site lacks gets a warning', async () => {
  const importScripts = ['push.js?v=2', '/app/push.js', 'https://cdn.test/a.js', 'psuh.js'];
  const folder = await withSite({
    'site/push.js': '',
    'switchyard.config.json': { importScripts },
  });
  expect(folder.json('build', 'site').warnings).toEqual([expect.stringContaining('names psuh.js')]);
});

test('a mistake gets a message without a stack, and exit code 1', async () => {
  const folder = await withSite();
  mkdirSync(folder.at('empty'));
  for (const [args, problem] of [
    ['build', 'Name the folder'],
    ['build dist', 'There is no folder'],
    ['build empty', 'nothing to precache'],
    ['build site/index.html', 'is a file'],
    ['build C:\\site', 'Windows drive'],
    ['build my site', 'in quotes'],
    ['biuld site', 'Did you mean build?'],
    ['build site --offline', 'Did you mean --offline-page?'],
    ['build site --base', '--base needs a value'],
    ['build site --base https://example.com/', 'a path on the site'],
    ['build site --app-shell shell.html', 'no such file'],
    ['build site --app-shell a --offline-page b', 'Give --app-shell or --offline-page'],
    ['build site --config absent.js', 'no such file'],
    ['build site --config site', 'it is a folder'],
    ['build site/index.html/a', 'a part of that path is a file'],
    ['build site --worker site', 'Could not compile'],
    ['build site --kill-switch=1', '--kill-switch takes no value'],
    ['generateSW', 'needs a configuration'],
  ]) {
    const message = folder.fails(...args.split(' '));
    expect(message).toContain(problem);
    expect(message).not.toMatch(/^\s+at /m);
  }
  const { status, stdout } = folder.start(['build', 'dist', '--json']);
  expect([status, JSON.parse(stdout)]).toEqual([
    1,
    { error: expect.stringContaining('no folder') },
  ]);
  expect(existsSync(folder.at('site/sw.js'))).toBe(false);
  expect(folder.says('--help')).toContain('--offline-page');
  expect(folder.says('--version')).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('what cannot be read is left out, and named', async () => {
  const folder = await withSite({ 'site/secret.js': '', 'site/closed/a.js': '' });
  symlinkSync('.', folder.at('site/loop'));
  symlinkSync('nowhere', folder.at('site/gone.js'));
  const modes = { '..': 0o755, site: 0o777, 'site/secret.js': 0, 'site/closed': 0 };
  for (const [path, mode] of Object.entries(modes)) chmodSync(folder.at(path), mode);
  // Nothing is closed to root.
  const user = process.getuid() === 0 ? { uid: 65534 } : {};
  const { stdout } = folder.start(['build', 'site', '--json'], user);
  chmodSync(folder.at('site/closed'), 0o755);
  expect(reasons(JSON.parse(stdout))).toEqual({
    'closed/': 'it cannot be read (EACCES)',
    'gone.js': 'it cannot be read (ENOENT)',
    'loop/': 'it is a link to a folder that holds it',
    'secret.js': 'it cannot be read (EACCES)',
  });
});

describe('configuration', () => {
  const options = `{ globDirectory: 'site\\\\', swDest: 'site\\\\sw.js', cacheId: 'café',
    runtimeCaching: [{ handler: 'NetworkFirst',
      urlPattern({ url }) {
        return url.pathname === \`/a
b\`;
      } }] }`;
  const commonJS = `module.exports = ${options};\n`;

  test('each syntax and encoding gives the same worker', async () => {
    const workers = new Set();
    for (const files of [
      { 'workbox-config.js': commonJS },
      { 'workbox-config.cjs': `\ufeff${commonJS.replaceAll('\n', '\r\n')}` },
      { 'workbox-config.js': Buffer.from(`\ufeff${commonJS}`, 'utf16le') },
      { 'workbox-config.mjs': `export default await ${options};` },
      {
        'workbox-config.ts': `import { options } from './more'; export default options as object;`,
        'more.ts': `export const options: object = ${options};`,
      },
    ]) {
      const folder = await withSite(files);
      expect(folder.json('generateSW')).toMatchObject({ count: 1, warnings: [] });
      workers.add(await folder.read('site/sw.js'));
      expect(folder.json('build').changed).toBe(false);
    }
    expect([...workers]).toEqual([expect.stringContaining('caf\\xE9')]);
  });

  test.each([
    ['cjs', `try { require('./local'); } catch {} module.exports = require('./' + 'options');`],
    [
      'js',
      `try { require('./local'); } catch {} module.exports = import('./options.js').then((m) => m.default);`,
    ],
    ['ts', `try { require('./local'); } catch {} export { default } from './options.js';`],
    ['mjs', `await import('./local.js').catch(() => {}); export { default } from './options.js';`],
    ['mjs', `import.meta.resolve('only-import'); export { default } from 'only-import';`],
  ])('what Node can load, loads (%#)', async (extension, text) => {
    const options = `{ globIgnores: ['b.png'] }`;
    const folder = await withSite({
      [`switchyard.config.${extension}`]: text,
      'package.json': {},
      'options.js': `module.exports = ${options};`,
      'node_modules/only-import/package.json': { exports: { import: './index.mjs' } },
      'node_modules/only-import/index.mjs': `export default ${options};`,
      'site/b.png': '',
    });
    expect(reasons(folder.json('build', 'site'))).toEqual({ 'b.png': 'globIgnores matches it' });
  });

  test('an extension may be in capitals', async () => {
    const folder = await withSite({
      'CONFIG.JSON': { swSrc: 'SW.JS' },
      'SW.JS': 'self.a = self.__WB_MANIFEST;',
    });
    expect(folder.json('build', 'site', '--config', 'CONFIG.JSON').count).toBe(1);
  });

  test("switchyard.config comes first, and keeps the command's defaults", async () => {
    const folder = await withSite({
      'workbox-config.js': 'throw new Error()',
      'switchyard.config.json': '\ufeff{"globIgnores": ["b.png"]}',
      'site/a.png': '',
      'site/b.png': '',
    });
    const report = folder.json('build', 'site');
    expect([report.count, reasons(report)]).toEqual([2, { 'b.png': 'globIgnores matches it' }]);
  });

  test.each([
    [Buffer.from(commonJS, 'latin1'), /Line 1 of .*config.js is not UTF-8/],
    ['export default {\n a b }', /config.js:2:4/],
    ['const options = {};', /must export an object/],
    [' '.repeat(10_000_001), /the limit is 10.00 MB/],
    [`module.exports = require('./absent');`, /Cannot find module .*absent/],
    ['export default [];', /must export an object/],
    ['throw new Error("no key")', /config.js threw an error: no key/],
    ['export default { globPattern: [] }', /Did you mean "globPatterns"/],
  ])('a bad file is named, with its fault (%#)', async (text, problem) => {
    const folder = await withSite({ 'switchyard.config.js': text });
    expect(folder.fails('build', 'site')).toMatch(problem);
  });

  test('injectManifest --watch follows the site and the source, and outlives an error', async () => {
    const folder = await withSite({
      'config.cjs': `module.exports = { globDirectory: 'site', swSrc: 'sw.js', swDest: 'site/sw.js' };`,
      'sw.js': 'use(self.__WB_MANIFEST)',
    });
    const child = spawn(command(), ['injectManifest', 'config.cjs', '--watch'], {
      cwd: folder.path,
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (output += text));
    try {
      await until(() => output.includes('Watching'));
      await folder.write({ 'site/new.css': '' });
      await until(async () => (await folder.read('site/sw.js')).includes('new.css'));
      await folder.write({ 'sw.js': 'none()' });
      await until(() => output.includes('has no self.__WB_MANIFEST'));
      await folder.write({ 'sw.js': 'again(self.__WB_MANIFEST)' });
      await until(async () => (await folder.read('site/sw.js')).startsWith('again(['));
    } finally {
      child.kill();
    }
  });
});

inEachBrowser(({ open }) => {
  async function visit(folder, flags, base = '/') {
    const site = await open();
    const report = folder.json('build', 'site', ...flags);
    serve(site, folder.at('site'), { base });
    await register(site, report.register, base);
    return site;
  }

  test('files with awkward names are served offline, however the page spells them', async () => {
    const names = [
      ...['a b.js', 'a#b.js', 'a?b.js', '100%.js', '%20.js', '$&.js', `it's "so".js`, '[id].js'],
      ...['(a){b}.js', 'é.js', 'e\u0301x.js', '日本.js', '`${a}`.js', 'a\\b.js', 'c:d.js', ' a.js'],
      ...['a\nb.js', 'a\u2028.js', '<!--.js', 'x#/y?/z.js', 'self.__WB_MANIFEST.js'],
    ];
    const folder = await withSite(Object.fromEntries(names.map((name) => [`site/${name}`, name])));
    const site = await visit(folder, []);
    site.down();
    const least = (name) => name.replace(/[%#?\\\n]/g, encodeURIComponent);
    const most = (name) => name.split('/').map(encodeURIComponent).join('/');
    for (const spell of [least, most]) {
      const urls = names.map((name) => `/${spell(name)}`);
      const texts = await site.evaluate(
        (urls) =>
          Promise.all(
            urls.map((url) =>
              fetch(url).then(
                (got) => got.text(),
                () => url,
              ),
            ),
          ),
        urls,
      );
      expect(texts).toEqual(names);
    }
  });

  test('an app shell under a base path loads offline, and updates', async () => {
    const folder = await withSite({ 'site/terms.unknown': 'terms' });
    const flags = ['--base', 'my app', '--app-shell', 'site/index.html'];
    const site = await visit(folder, flags, '/my app/');
    expect(await offline(site, '/my app/users/7')).toBe('home');
    expect(await site.navigate('/my app/terms.unknown')).toBe('terms');

    await folder.write({ 'site/index.html': page('second') });
    folder.says('build', 'site', ...flags);
    await update(site);
    expect(await offline(site, '/my app/users/7')).toBe('second');
  });

  test('the offline page is shown only when a navigation fails', async () => {
    const folder = await withSite({ 'site/offline.html': page('offline') });
    const site = await visit(folder, ['--offline-page', '/offline.html']);
    site.route('/live', 'live');
    expect(await site.navigate('/live')).toBe('live');
    expect([await offline(site, '/live'), await offline(site, '/')]).toEqual(['offline', 'home']);
  });

  test('a worker with routes alone is bundled, and runs though it reads the environment', async () => {
    const folder = await withSite({
      'sw.js': `
        import { registerRoute } from 'workbox-routing';
        const values = [process.env.PUBLIC_URL, import.meta.env.BASE_URL, process.env.HOME ?? 'none'];
        registerRoute(/values/, async () => new Response(values.join()));
        self.later = () => [__VERSION__, typeof window === 'object' && window];`,
    });
    const flags = ['--worker', 'sw.js', '--base', '/app/'];
    expect(folder.json('build', 'site', ...flags)).toMatchObject({
      count: 0,
      warnings: [
        expect.stringContaining('reads process.env.HOME'),
        expect.stringContaining('the variable __VERSION__'),
      ],
    });
    const site = await visit(folder, flags, '/app/');
    expect(await site.text('/app/values')).toBe('/app,/app/,none');
  });

  test.each([
    [{ navigateFallback: 'index.html' }, []],
    [{}, ['--app-shell', 'index.html']],
    [{}, ['--app-shell', 'index.html', '--base', '/']],
  ])(
    'a worker in a subfolder has the right URLs, and says what it needs (%#)',
    async (options, flags) => {
      const folder = await withSite({
        'switchyard.config.json': { swDest: 'site/js/sw.js', ...options },
        'site/js/app.js': 'app',
      });
      const report = folder.json('build', 'site', ...flags);
      expect(report.warnings).toEqual([expect.stringContaining('Service-Worker-Allowed')]);
      const site = await open();
      serve(site, folder.at('site'));
      site.route('/js/sw.js', {
        body: await folder.read('site/js/sw.js'),
        headers: { 'content-type': 'text/javascript', 'service-worker-allowed': '/' },
      });
      await register(site, report.register);
      site.down();
      expect([await site.navigate('/deep/link'), await site.text('/js/app.js')]).toEqual([
        'home',
        'app',
      ]);
    },
  );

  test('a development worker starts with the options that limit nothing', async () => {
    const route = (urlPattern, options) => ({ urlPattern, handler: 'CacheFirst', options });
    const runtimeCaching = [
      route('/a', { cacheName: 'a', expiration: { maxAgeSeconds: 0 }, cacheableResponse: {} }),
      route('/b', { cacheName: 'b', expiration: { purgeOnQuotaError: true } }),
      route('/c', { cacheName: 'c', expiration: { maxEntries: 2.5 } }),
    ];
    const folder = await withSite({
      'switchyard.config.json': { mode: 'development', runtimeCaching },
    });
    const site = await visit(folder, []);
    site.route('/a', 'stored');
    await site.text('/a');
    await site.idle();
    site.down();
    expect(await site.text('/a')).toBe('stored');
  });

  test('a file updates even if its name only looks hashed', async () => {
    const names = ['main-d8fd2060.js', 'main.d8fd2060.js'];
    const release = (text) => Object.fromEntries(names.map((name) => [`site/${name}`, text]));
    const folder = await withSite(release('first'));
    const site = await visit(folder, []);
    await folder.write(release('second'));
    expect(folder.json('build', 'site').hashed).toBe(1);
    await update(site);
    site.down();
    await site.goto('/');
    for (const name of names) expect(await site.text(`/${name}`)).toBe('second');
  });

  test('--kill-switch lets a link remove the worker and its caches', async () => {
    const site = await visit(await withSite(), ['--kill-switch']);
    const state = () =>
      site.evaluate(async () => [
        Boolean(await navigator.serviceWorker.getRegistration()),
        (await caches.keys()).length > 0,
      ]);
    expect(await state()).toEqual([true, true]);
    expect(await site.navigate('/?kill-sw=true')).toBe('home');
    expect(await state()).toEqual([false, false]);
  });

  test("a worker of one's own, in TypeScript, is bundled", async () => {
    const folder = await withSite({
      'src/sw.ts': `
        import { precacheAndRoute } from 'workbox-precaching';
        import { registerRoute } from '@switchyard/routing';
        declare const self: ServiceWorkerGlobalScope;
        // self.__WB_MANIFEST is the list.
        precacheAndRoute(self.__WB_MANIFEST);
        registerRoute('/mode', async (): Promise<Response> => new Response(process.env.NODE_ENV));`,
    });
    const site = await visit(folder, ['--worker', 'src\\sw.ts']);
    expect(await folder.read('site/sw.js')).not.toMatch(workboxMark);
    expect([await offline(site, '/'), await site.text('/mode')]).toEqual(['home', 'production']);
  });
});
