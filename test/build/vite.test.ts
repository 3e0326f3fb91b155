import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { folderAt, slow } from '../distribution/project';
import { inEachBrowser, until } from '../rig';
import { findUpdate, offline, page, serve, untilActive, update, workboxMark } from './serve';
import { useTools } from './tools';

jest.setTimeout(slow);

const project = useTools();
const vite = () => project.at('node_modules/vite/bin/vite.js');

const workerOn = (prefix) => `
  import { createHandlerBoundToURL, precacheAndRoute } from '${prefix}precaching';
  import { NavigationRoute, registerRoute } from '${prefix}routing';
  precacheAndRoute(self.__WB_MANIFEST);
  registerRoute(new NavigationRoute(createHandlerBoundToURL('index.html')));
  self.addEventListener('message', ({ data }) => data?.type === 'SKIP_WAITING' && self.skipWaiting());`;

const ownWorker = `strategies: 'injectManifest', srcDir: 'src', filename: 'sw.js',`;

/** An app as vite-plugin-pwa's users have it. Only `plugin` brings a word of Switchyard. */
async function appIn(name, { pwa = '', worker = '', plugin = false, main = '' }) {
  const app = folderAt(project.at(name));
  await app.write({
    'package.json': { name, type: 'module' },
    'index.html': page('<script type="module" src="/src/main.js"></script></body>'),
    'src/main.js': `import text from './text.js'; document.body.append(text); ${main}`,
    'src/text.js': `export default 'first';`,
    'src/sw.js': worker,
    'vite.config.js': `
      import { VitePWA } from 'vite-plugin-pwa';
      ${plugin ? `import { resolveWorkbox } from '@switchyard/build';` : ''}
      export default { plugins: [
        ${plugin ? 'resolveWorkbox.vite(),' : ''}
        VitePWA({ ${pwa} devOptions: { enabled: true, type: 'module', navigateFallback: 'index.html' } }),
      ] };`,
  });
  const build = () => app.node([vite(), 'build']);
  const release = async (text) => {
    await app.write({ 'src/text.js': `export default '${text}';` });
    await build();
  };
  return { ...app, build, release };
}

test('the override leaves no worker library of Workbox installed', () => {
  const found = readdirSync(project.at('node_modules'), { recursive: true });
  expect(found.filter((path) => /workbox-(precaching|routing|strategies)$/.test(path))).toEqual([]);
});

test('a file over the size limit still fails the build', async () => {
  const app = await appIn('large', { pwa: 'workbox: { maximumFileSizeToCacheInBytes: 50 },' });
  await expect(app.build()).rejects.toThrow('Assets exceeding the limit');
});

test('an import with no counterpart is named, though the worker has a build of its own', async () => {
  const worker = `import 'workbox-core/models/messages/messages.js';`;
  const app = await appIn('deep', { pwa: ownWorker, worker, plugin: true });
  await expect(app.build()).rejects.toThrow(/no counterpart for workbox-core\/models\/messages/);
});

const modes = [
  ['generateSW', {}],
  ['injectManifest', { pwa: ownWorker, worker: workerOn('@switchyard/') }],
  [
    'injectManifest-of-workbox-imports',
    { pwa: ownWorker, worker: workerOn('workbox-'), plugin: true },
  ],
];

inEachBrowser(
  ({ open }) => {
    test.each(modes)('%s: the site loads offline, and then updates', async (name, options) => {
      const app = await appIn(name, options);
      await app.build();
      expect(await app.read('dist/sw.js')).not.toMatch(workboxMark);
      expect(readdirSync(app.at('dist')).filter((file) => /workbox/.test(file))).toEqual([]);
      const site = await open();
      serve(site, app.at('dist'));
      await site.goto('/');
      await untilActive(site);
      await site.goto('/');
      expect(await offline(site, '/any/route')).toContain('first');

      await app.release('second');
      await update(site);
      expect(await offline(site, '/')).toContain('second');
    });

    test.each(modes)('%s: the dev server gives a worker that installs', async (name, options) => {
      const app = await appIn(`dev-${name}`, options);
      const script = `
        const server = await (await import('vite')).createServer({ server: { host: '127.0.0.1', port: 0 } });
        process.send((await server.listen()).resolvedUrls.local[0]);`;
      const server = spawn(process.execPath, ['--input-type=module', '-e', script], {
        cwd: app.path,
        env: { ...process.env, NODE_ENV: 'development' },
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      });
      const exit = once(server, 'exit');
      try {
        const [url] = await Promise.race([once(server, 'message'), exit]);
        const site = await open();
        await site.goto(url);
        // Vite reloads the page when it has found a dependency to bundle, which ends a call.
        const isActive = () =>
          untilActive(site).then(
            () => true,
            (error) => {
              if (!/went away|destroyed|navigat/.test(error.message)) throw error;
            },
          );
        await until(isActive);
        const databases = await site.evaluate(() => indexedDB.databases());
        expect(databases.map(({ name }) => name).join()).toContain('switchyard');
        server.kill();
        await exit;
        expect(await site.navigate(url)).not.toBeNull();
      } finally {
        server.kill();
      }
    });

    test('virtual:pwa-register runs on @switchyard/window', async () => {
      const main = `
        import { registerSW } from 'virtual:pwa-register';
        self.apply = registerSW({
          onOfflineReady: () => (self.isReady = true),
          onNeedRefresh: () => (self.needsRefresh = true),
        });`;
      const app = await appIn('prompt', { main, plugin: true });
      await app.build();
      for (const file of readdirSync(app.at('dist/assets'))) {
        expect(await app.read(`dist/assets/${file}`)).not.toMatch(workboxMark);
      }
      const site = await open();
      serve(site, app.at('dist'));
      await site.goto('/');
      await until(() => site.evaluate(() => self.isReady));
      await untilActive(site);
      await site.goto('/');

      await app.release('second');
      await findUpdate(site);
      await until(() => site.evaluate(() => self.needsRefresh));
      const reloaded = site.page.waitForNavigation();
      await site.evaluate(() => void setTimeout(self.apply, 100));
      await reloaded;
      expect(await site.evaluate(() => document.body.textContent)).toContain('second');
    });
  },
  { only: ['chromium'] },
);
