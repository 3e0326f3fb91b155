import { readdirSync } from 'node:fs';
import { symlink } from 'node:fs/promises';
import { bundle, inEachBrowser, until } from '../rig';
import { alias, moveOver } from './guide';
import { installed, slow, useProject } from './project';
import { install, untilControlled } from './site';

jest.setTimeout(slow);

const project = useProject();

const forWorkbox = `
  import { CacheableResponsePlugin } from 'workbox-cacheable-response';
  import { BackgroundSyncPlugin } from 'workbox-background-sync';
  import { BroadcastUpdatePlugin } from 'workbox-broadcast-update';
  import { clientsClaim } from 'workbox-core';
  import { ExpirationPlugin } from 'workbox-expiration';
  import * as navigationPreload from 'workbox-navigation-preload';
  import { cleanupOutdatedCaches, precacheAndRoute } from 'workbox-precaching';
  import { RangeRequestsPlugin } from 'workbox-range-requests';
  import { NavigationRoute, registerRoute } from 'workbox-routing';
  import { CacheFirst, NetworkFirst, NetworkOnly, StaleWhileRevalidate } from 'workbox-strategies';

  clientsClaim();
  navigationPreload.disable();
  cleanupOutdatedCaches();
  precacheAndRoute([{ url: '/shell', revision: '1' }]);
  registerRoute(new NavigationRoute(new NetworkFirst({ cacheName: 'pages' })));
  registerRoute(/default/, new CacheFirst());
  registerRoute(/fresh/, new StaleWhileRevalidate({ plugins: [new BroadcastUpdatePlugin()] }));
  registerRoute(/image/, new CacheFirst({ cacheName: 'images', plugins: [
    new CacheableResponsePlugin({ statuses: [0, 200] }),
    new ExpirationPlugin({ maxEntries: 5, maxAgeSeconds: 3600 }),
    new RangeRequestsPlugin(),
  ] }));
  registerRoute('/api', new NetworkOnly({ plugins: [new BackgroundSyncPlugin('writes')] }), 'POST');`;

async function visit(site) {
  const answers = [await site.navigate('/page')];
  for (const path of ['/shell', '/default', '/fresh', '/image'])
    answers.push(await site.text(path));
  await site.idle();
  return answers;
}
const firstAnswers = ['/page 1', '/shell 1', '/default 1', '/fresh 1', '/image 1'];

const updatable = `
  import { precacheAndRoute } from '@switchyard/precaching';
  import { clientsClaim } from '@switchyard/core';
  clientsClaim();
  precacheAndRoute(self.__WB_MANIFEST);
  self.addEventListener('message', ({ data }) => data?.type === 'SKIP_WAITING' && self.skipWaiting());`;

const viteConfig = (outDir) => `
  import { VitePWA } from 'vite-plugin-pwa';
  export default {
    build: { outDir: '${outDir}' },
    plugins: [VitePWA({ strategies: 'injectManifest', srcDir: 'src', filename: 'sw.js', manifest: false })],
  };`;

const aliased = {};
let moved, forWindow;

beforeAll(async () => {
  await project.write({
    'workbox.js': forWorkbox,
    'moved.js': moveOver(forWorkbox),
    'src/sw.js': updatable,
    'window.js': `${updatable}
      import { registerRoute } from '@switchyard/routing';
      import { CacheFirst } from '@switchyard/strategies';
      registerRoute('/extra', new CacheFirst());`,
    'index.html':
      '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/src/main.js"></script><body>',
    'src/main.js': 'document.body.append("the app ran");',
  });
  ({ moved, forWindow } = await project.bundle('esbuild', {
    moved: { entry: 'moved.js' },
    forWindow: { entry: 'window.js' },
  }));
  // The project has no Workbox, so a name that the alias misses fails the build.
  for (const bundler of ['esbuild', 'webpack', 'vite']) {
    aliased[bundler] = (await project.bundle(bundler, { sw: { entry: 'workbox.js', alias } })).sw;
  }
  await symlink(installed('vite-plugin-pwa'), project.at('node_modules/vite-plugin-pwa'));
  for (const mode of ['production', 'development']) {
    await project.write({ 'vite.config.js': viteConfig(mode) });
    await project.node([installed('vite/bin/vite.js'), 'build', '--mode', mode], {
      NODE_ENV: mode,
    });
  }
});

inEachBrowser(({ open }) => {
  test('what Workbox stored still answers offline after an upgrade in place', async () => {
    const site = await open({ worker: forWorkbox });
    expect(await visit(site)).toEqual(firstAnswers);
    const names = Object.keys(await site.stored());
    expect(names).toContain(`workbox-runtime-${site.origin}/`);

    site.route('/built.js', moved);
    expect(await site.deploy(`importScripts('/built.js'); self.isMoved = true;`)).toBe('activated');
    await until(() => site.inWorker(() => self.isMoved));
    site.down();
    expect(await visit(site)).toEqual(firstAnswers);
    expect(await site.inWorker(() => caches.keys())).toEqual(expect.arrayContaining(names));
  });

  test.each(['esbuild', 'webpack', 'vite'])(
    "the guide's alias moves a worker over in %s",
    async (bundler) => {
      const site = await open();
      await install(site, aliased[bundler]);
      expect(await visit(site)).toEqual(firstAnswers);
      site.down();
      expect(await visit(site)).toEqual(firstAnswers);
    },
  );

  test('workbox-window registers the worker, has it cache URLs, and updates it', async () => {
    const release = (revision) =>
      forWindow.replace('self.__WB_MANIFEST', JSON.stringify([{ url: '/shell', revision }]));
    const site = await open({
      routes: {
        '/sw.js': release('1'),
        '/page.js': await bundle(
          `import { Workbox } from 'workbox-window'; self.wb = new Workbox('/sw.js');`,
        ),
      },
    });
    const sees = (event) =>
      until(() => site.evaluate((event) => self.seen.includes(event), event), event);
    await site.evaluate(async () => {
      (0, eval)(await (await fetch('/page.js')).text());
      self.seen = [];
      for (const type of ['waiting', 'controlling', 'activated']) {
        self.wb.addEventListener(type, () => self.seen.push(type));
      }
      await self.wb.register();
    });
    await sees('activated');
    await sees('controlling');
    const message = { type: 'CACHE_URLS', payload: { urlsToCache: ['/extra'] } };
    expect(await site.evaluate((message) => self.wb.messageSW(message), message)).toBe(true);
    await until(() => site.evaluate(async () => Boolean(await caches.match('/extra'))));

    site.route('/sw.js', release('2'));
    await site.evaluate(() => ((self.seen.length = 0), self.wb.update()));
    await sees('waiting');
    await site.evaluate(() => self.wb.messageSkipWaiting());
    await sees('controlling');
    await sees('activated');
    site.down();
    expect(await site.navigate('/shell')).toBe('/shell 2');
    expect(await site.text('/extra')).toBe('/extra 1');
  });

  test.each(['production', 'development'])(
    'a %s build by vite-plugin-pwa starts offline',
    async (mode) => {
      const site = await open();
      const files = readdirSync(project.at(mode), { recursive: true }).filter((file) =>
        /\.(js|html)$/.test(file),
      );
      for (const file of files) site.route(`/${file}`, await project.read(`${mode}/${file}`));
      expect((await project.read(`${mode}/sw.js`)).includes('[switchyard]')).toBe(
        mode === 'development',
      );
      await site.goto('/index.html');
      await untilControlled(site);
      site.down();
      expect(await site.navigate('/')).toContain('the app ran');
    },
  );
});
