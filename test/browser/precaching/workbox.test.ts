import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { execFile } from 'node:child_process';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { bundle, inEachBrowser, until } from '../../rig';
import { keys, release } from './release';

const files = { 'index.html': 'home', 'style.css': 'style', 'assets/app.0a1b2c3d.js': 'app' };

/** Our worker, with the manifest that workbox-build makes of `files`. */
async function injectedWorker() {
  const folder = await mkdtemp(join(tmpdir(), 'precaching-'));
  try {
    const source = await bundle(`
      import { precacheAndRoute } from '@switchyard/precaching';
      precacheAndRoute(self.__WB_MANIFEST);`);
    for (const [path, body] of Object.entries({ ...files, 'source.js': source })) {
      await mkdir(dirname(join(folder, path)), { recursive: true });
      await writeFile(join(folder, path), body);
    }
    // In a process of its own, since jest would transform all of workbox-build's dependencies.
    const script = `
      const [, folder] = process.argv;
      require('workbox-build').injectManifest({
        globDirectory: folder, swSrc: folder + '/source.js', swDest: folder + '/sw.js',
        dontCacheBustURLsMatching: /\\.[0-9a-f]{8}\\./,
      });`;
    await promisify(execFile)(process.execPath, ['--input-type=commonjs', '-e', script, folder]);
    return await readFile(join(folder, 'sw.js'), 'utf8');
  } finally {
    await rm(folder, { recursive: true });
  }
}

let injected;

inEachBrowser(({ open }) => {
  test("a listener that has awaited a controller's work can still extend the event", async () => {
    const site = await open({
      worker: `
        import { PrecacheController } from '@switchyard/precaching';
        const controller = new PrecacheController();
        controller.addToCacheList([{ url: '/a.js', revision: '1' }]);
        for (const type of ['install', 'activate']) {
          self.addEventListener(type, async (event) => {
            await controller[type](event);
            event.waitUntil(Promise.resolve());
            await caches.open(type);
          });
        }`,
    });
    await until(() => site.evaluate(() => caches.has('activate')));
    expect(await site.evaluate(() => caches.has('install'))).toBe(true);
  });

  test("a worker from workbox-build's injectManifest serves the site offline", async () => {
    const site = await open({
      routes: Object.fromEntries(Object.entries(files).map(([path, body]) => [`/${path}`, body])),
      worker: await (injected ??= injectedWorker()),
    });
    expect(await keys(site)).toEqual([
      '/assets/app.0a1b2c3d.js',
      expect.stringMatching(/^\/index\.html@\w{32}$/),
      expect.stringMatching(/^\/style\.css@\w{32}$/),
    ]);
    site.down();
    expect(await site.navigate('/')).toBe('home');
    expect(await site.text('/assets/app.0a1b2c3d.js')).toBe('app');
  });

  test('takes over the precache that Workbox wrote, and fetches only what was wrong in it', async () => {
    const manifest = [
      { url: '/page.html', revision: 'a b' },
      { url: '/data.json?q=a b&flag', revision: '1' },
      { url: '/vary.1.js', revision: null },
      { url: '/poisoned.1.js', revision: null },
    ];
    const site = await open({
      routes: {
        '/vary.1.js': { headers: { vary: 'X-Mode' }, body: 'vary' },
        '/poisoned.1.js': { headers: { 'content-type': 'text/html', vary: 'Accept' } },
      },
      worker: `
        import { precacheAndRoute } from 'workbox-precaching';
        precacheAndRoute(${JSON.stringify([...manifest, { url: '/old.1.js', revision: null }])});
        self.addEventListener('fetch', (event) => event.preloadResponse?.catch(() => {}));`,
    });
    const written = await keys(site);
    site.route('/poisoned.1.js', 'script');
    site.requests.length = 0;
    expect(await site.deploy(release(manifest))).toBe('activated');
    expect(site.requests.map(({ path }) => path).filter((path) => path !== '/sw.js')).toEqual([
      '/poisoned.1.js',
    ]);
    expect(await keys(site)).toEqual(written);

    site.down();
    expect(await site.navigate('/page')).toBe('/page.html 1');
    expect(await site.text('/data.json?q=a b&flag')).toBe('/data.json 1');
    expect(await site.text('/poisoned.1.js', { headers: { accept: 'text/x' } })).toBe('script');
    expect(await site.text('/old.1.js')).toBe('/old.1.js 1');
    expect(await site.text('/vary.1.js', { headers: { 'x-mode': 'a' } })).toBe('vary');
  });
});
