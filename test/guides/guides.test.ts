// Follows each guide with its own code and commands, and checks what it promises.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { untilActive, workboxMark } from '../build/serve';
import { inEachBrowser, until } from '../rig';
import { Guide } from './Guide';
import {
  downloadsSince,
  inConsole,
  pageWith,
  projectWith,
  reopen,
  silence,
  titleAt,
  titleIn,
  visit,
} from './reader';

const offlineSite = new Guide('offline-site');
const registration = offlineSite.block('<script>');
const generate = offlineSite.block(/build dist$/);
const home = { 'dist/index.html': pageWith('Home', registration) };
const guideAddress = '127.0.0.1:8000';

/** Runs the guide's server on a free port. */
function startServing(project) {
  const command = offlineSite.block('--servedir').replace(guideAddress, '127.0.0.1:0');
  const options = { cwd: project.path, env: { ...process.env, ...project.env } };
  const server = spawn('sh', ['-c', command], options);
  const closed = once(server, 'close');
  let output = '';
  for (const stream of [server.stdout, server.stderr])
    stream.on('data', (text) => (output += text));
  return {
    origin: () => until(() => /http:\/\/127\.0\.0\.1:\d+(?=\/)/.exec(output)?.[0], command, 30),
    // esbuild serves until its input ends.
    async stop() {
      server.stdin.end();
      await closed;
    },
  };
}

const suites = {
  'offline-site'(guide, open) {
    const files = {
      ...home,
      'dist/about.html': pageWith('About', registration),
      'dist/offline.html': pageWith('Offline'),
    };

    test('pages that were never opened load once the server has stopped', async () => {
      const project = projectWith(files);
      await project.sh(generate);
      const site = await open();
      const server = startServing(project);
      let origin;
      try {
        origin = await server.origin();
        await site.goto(origin);
        await untilActive(site);
      } finally {
        await server.stop();
      }
      expect(await titleAt(site, origin)).toBe('Home');
      expect(await titleAt(site, `${origin}/about.html`)).toBe('About');
      expect(await site.navigate(`${origin}/other`)).toBeNull();
    });

    test.each([
      ['--offline-page', 'Offline'],
      ['--app-shell', 'Home'],
    ])('%s answers other URLs', async (flag, title) => {
      const project = projectWith(files);
      await project.sh(guide.block(flag));
      const site = await open();
      await visit(site, project);
      site.down();
      expect(await titleAt(site, '/users/7')).toBe(title);
    });
  },

  'ship-an-update'(guide, open) {
    test.each([
      ['a generated worker', ''],
      ['your own worker', ' --worker src/sw.ts'],
    ])('the button takes both tabs to the new release, with %s', async (_, flag) => {
      const release = (title) => ({ 'dist/index.html': pageWith(title, guide.block('<button')) });
      const project = projectWith({
        ...release('Old'),
        ...guide.files('src/page.js', 'src/sw.ts'),
      });
      const build = () => project.sh(guide.block('npx') + flag);
      await build();
      const site = await open();
      await visit(site, project);
      const tabs = [site, await site.openTab()];
      const offers = (tab) => tab.evaluate(() => !document.querySelector('#update').hidden);
      for (const tab of tabs) expect(await offers(tab)).toBe(false);

      await project.write(release('New'));
      await build();
      const start = site.requests.length;
      expect(await titleAt(site, '/')).toBe('Old');
      for (const tab of tabs) await until(() => offers(tab), 'the button', 30);
      const reloads = tabs.map((tab) => tab.page.waitForNavigation());
      await tabs[1].page.click('#update');
      await Promise.all(reloads);
      for (const tab of tabs) expect(await titleIn(tab)).toBe('New');
      expect(downloadsSince(site, start)).toEqual(['/index.html']);
    });
  },

  'cache-an-api'(guide, open) {
    test('copies spare the server, stand in for it, and go at logout', async () => {
      const project = projectWith({ ...home, ...guide.files('src/sw.ts') });
      await project.sh(generate);
      const site = await open();
      await visit(site, project);
      await project.sh(guide.block('npx'));
      await reopen(site);
      for (const path of ['/api/products/1', '/api/cart']) site.route(path, ({ hit }) => `${hit}`);
      const both = async () => {
        const answers = [await site.text('/api/products/1'), await site.text('/api/cart')];
        await site.idle();
        return answers;
      };
      const wait = (seconds) =>
        site.inWorker((seconds) => {
          const { now } = Date;
          Date.now = () => now() + seconds * 1000;
        }, seconds);

      expect(await both()).toEqual(['1', '1']);
      expect(await both()).toEqual(['1', '2']);
      await wait(61);
      site.down();
      expect(await both()).toEqual(['1', '2']);
      site.up();
      expect(await both()).toEqual(['2', '3']);
      site.down();
      await wait(61 + 86_400);
      expect(await both()).toEqual([null, '3']);

      await inConsole(site.evaluate, guide.block('postMessage'));
      await until(async () => (await site.text('/api/cart')) === null, 'the copy to go', 30);
      expect(await titleAt(site, '/')).toBe('Home');
    });
  },

  'send-writes-later'(guide, open) {
    test('notes arrive in order after an outage, and a refused one is reported', async () => {
      const project = projectWith({
        'dist/index.html': pageWith('Home', '<script type="module" src="/page.js"></script>'),
        ...guide.files('src/sw.ts', 'src/page.js'),
      });
      await project.sh(guide.block('npx'));
      const site = await open();
      await visit(site, project);
      site.route('/api/notes', ({ body }) => ({ status: `${body}` === 'bad' ? 400 : 201 }));
      const save = (body) => site.fetch('/api/notes', { method: 'POST', body });
      const notes = () => site.requests.filter(({ method }) => method === 'POST');

      site.down();
      await inConsole(site.evaluate, guide.block('await fetch'));
      await site.idle();
      site.up();
      expect((await save('three')).status).toBe(202);
      await until(() => notes().length >= 3, 'the notes', 30);
      expect(notes().map(({ body }) => `${body}`)).toEqual(['one', 'two', 'three']);
      const keys = notes().map(({ headers }) => headers['idempotency-key']);
      expect(new Set(keys.filter(Boolean)).size).toBe(3);

      // With the queue's own retries put off, it is the page's message that sends this one.
      await site.idle();
      await site.inWorker(() => {
        const { setTimeout } = self;
        self.setTimeout = (run, ms, ...args) => setTimeout(run, ms < 5000 ? ms : 600_000, ...args);
      });
      site.down();
      await save('four');
      await site.idle();
      site.up();
      await site.evaluate(() => dispatchEvent(new Event('online')));
      await until(() => notes().length >= 4, 'the note that waited', 30);

      await site.evaluate(() => void (self.alert = (text) => (self.alerted = text)));
      await save('bad');
      const alerted = await until(() => site.evaluate(() => self.alerted), 'the alert', 30);
      expect(alerted).toBe('Not saved: refused');
    });
  },

  'offline-media'(guide, open) {
    test('a precached, a played and a downloaded file play and seek offline', async () => {
      const project = projectWith({
        'dist/index.html': pageWith('Home', registration + guide.block('<audio')),
        'dist/jingle.wav': silence(200),
        ...Object.fromEntries([1, 2, 3].map((n) => [`dist/episodes/${n}.wav`, silence(300)])),
        ...guide.files('src/sw.ts'),
      });
      await project.sh(guide.block('npx'));
      const site = await open();
      await visit(site, project);
      expect(downloadsSince(site, 0).filter((path) => path.includes('episodes'))).toEqual([]);
      await site.evaluate(() => document.querySelector('audio').play());
      const isStored = () => site.evaluate(async () => !!(await caches.match('/episodes/1.wav')));
      await until(isStored, 'the episode to be stored', 30);
      await inConsole(site.evaluate, guide.block('caches.open'));

      site.down();
      await site.goto('/');
      const playFrom = (url, time) =>
        site.evaluate(
          async (url, time) => {
            const audio = new Audio(url);
            await audio.play();
            audio.currentTime = time;
            await new Promise((resolve) => (audio.onseeked = resolve));
            await new Promise((resolve) => (audio.ontimeupdate = resolve));
            audio.pause();
            return audio.currentTime;
          },
          url,
          time,
        );
      for (const url of ['/jingle.wav', '/episodes/1.wav', '/episodes/2.wav']) {
        expect(await playFrom(url, 190)).toBeGreaterThanOrEqual(190);
      }
      await expect(playFrom('/episodes/3.wav', 190)).rejects.toThrow('NotSupportedError');
    });
  },

  'move-over'(guide, open) {
    const workboxLines = (project) => project.sh(`${guide.block('grep')} || true`).then(Number);

    /** A visitor has the worker that `project` holds now, and comes back after `move`. */
    async function expectCarryOver(project, move) {
      const site = await open();
      await visit(site, project);
      site.route('/data', ({ hit }) => `${hit}`);
      expect(await site.text('/data')).toBe('1');
      await site.idle();

      await move();
      expect(await workboxLines(project)).toBe(0);
      const start = site.requests.length;
      await reopen(site);
      expect(downloadsSince(site, start)).toEqual([]);
      site.down();
      expect(await titleAt(site, '/')).toBe('Home');
      expect(await site.text('/data')).toBe('1');
    }

    const config = `module.exports = {
      globDirectory: 'dist', swDest: 'dist/sw.js', globPatterns: ['*.html'], mode: 'development',
      sourcemap: false, runtimeCaching: [{ urlPattern: /data/, handler: 'CacheFirst' }],
    };`;

    test('workbox-build and workbox-cli: the caches carry over', async () => {
      const { before, after } = guide.change('import { generateSW }');
      const script = (line) =>
        `${line}\nimport config from './workbox-config.js';\nawait generateSW(config);`;
      const project = projectWith({
        ...home,
        'workbox-config.js': config,
        'before.mjs': script(before),
        'after.mjs': script(after),
      });
      await project.node(['before.mjs']);
      expect(await workboxLines(project)).toBeGreaterThan(0);
      await expectCarryOver(project, () => project.node(['after.mjs']));

      const worker = await project.read('dist/sw.js');
      rmSync(project.at('dist/sw.js'));
      await project.sh(guide.change('npx workbox').after);
      expect(await project.read('dist/sw.js')).toBe(worker);
    });

    /** Stands in for a peer's build step: bundles `src/sw.js` with a manifest in Workbox's format. */
    const bundleAndInject = (injectionPoint) => `
      import { build } from 'esbuild';
      import { createHash } from 'node:crypto';
      import { readFileSync } from 'node:fs';
      const revision = createHash('md5').update(readFileSync('dist/index.html')).digest('hex');
      await build({
        entryPoints: ['src/sw.js'], outfile: 'dist/sw.js', bundle: true, minify: true,
        define: { '${injectionPoint}': JSON.stringify([{ url: 'index.html', revision }]) },
      });`;

    test('a worker that imports Workbox: the caches carry over', async () => {
      const project = projectWith({
        ...home,
        'build.mjs': bundleAndInject('self.__WB_MANIFEST'),
        'src/sw.js': `
          import { precacheAndRoute } from 'workbox-precaching';
          import { registerRoute } from 'workbox-routing';
          import { CacheFirst } from 'workbox-strategies';
          precacheAndRoute(self.__WB_MANIFEST);
          registerRoute(/data/, new CacheFirst());`,
      });
      await project.node(['build.mjs']);
      expect(await workboxLines(project)).toBeGreaterThan(0);
      await expectCarryOver(project, async () => {
        rmSync(project.at('dist/sw.js'));
        await project.sh(guide.block('--worker'));
      });
    });

    test('Serwist: the caches carry over', async () => {
      const { before, after } = guide.change("from 'serwist'");
      const worker = (line) => ({
        'src/sw.js': `${line}
          new Serwist({
            precacheEntries: self.__SW_MANIFEST,
            runtimeCaching: [{ matcher: /data/, handler: new CacheFirst({ cacheName: 'data' }) }],
          }).addEventListeners();`,
      });
      const project = projectWith({
        ...home,
        ...worker(before),
        'build.mjs': bundleAndInject('self.__SW_MANIFEST'),
      });
      await project.node(['build.mjs']);
      await expectCarryOver(project, async () => {
        await project.write(worker(after));
        await project.node(['build.mjs']);
      });
    });

    async function expectOffline(project) {
      expect(await project.read('dist/sw.js')).not.toMatch(workboxMark);
      expect(readdirSync(project.at('dist')).filter((name) => /workbox/.test(name))).toEqual([]);
      const site = await open();
      await visit(site, project);
      site.down();
      return site;
    }

    test('webpack: the site loads offline', async () => {
      const project = projectWith({
        ...home,
        'src/index.js': `console.log('the app');`,
        'build.js': `${guide.change('workbox-webpack-plugin').after}
          const plugins = [new GenerateSW({ swDest: 'sw.js' })];
          require('webpack')({ mode: 'none', plugins }, (error, stats) => {
            if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
          });`,
      });
      await project.node(['build.js']);
      const site = await expectOffline(project);
      expect(await site.text('/main.js')).toContain('the app');
    });

    // test/distribution/wrappers.long.test.ts runs these.
    for (const command of ['npx', 'pnpm', 'yarn']) guide.block(`${command} switchyard move-over`);
  },

  'trace-a-request'(guide, open) {
    test('the worker gives the answers that the guide shows', async () => {
      const source = guide.block('// src/sw.ts');
      const project = projectWith({ ...home, 'src/sw.ts': source });
      await project.sh(guide.block('npx'));
      const site = await open();
      await visit(site, project);
      site.route('/api/users/7', 'Ada');
      const ask = () => inConsole(site.inWorker, guide.block('await explainRequest'));
      const offlineCopy = async () => {
        await site.text('/api/users/7');
        await site.idle();
        site.down();
        const text = await site.text('/api/users/7');
        site.up();
        return text;
      };
      const shown = guide.block('Nothing takes it').replace(`http://${guideAddress}`, site.origin);
      expect(await ask()).toEqual(shown.split('\n'));
      expect(await offlineCopy()).toBeNull();

      const { before, after } = guide.change('+registerRoute');
      await project.write({ 'src/sw.ts': source.replace(before, after) });
      await project.sh(guide.block('npx'));
      await reopen(site);
      expect((await ask()).at(-1)).toBe(guide.block('It matches'));
      expect(await offlineCopy()).toBe('Ada');

      await site.goto('/');
      expect(await site.page.evaluate(guide.block('performance'))).toBe('cache');
    });
  },

  'remove-a-worker'(guide, open) {
    const leftovers = (site) =>
      site.evaluate(async () => ({
        workers: (await navigator.serviceWorker.getRegistrations()).filter(({ active }) => active)
          .length,
        caches: await caches.keys(),
      }));

    test('the replacement reloads the tab, and leaves nothing in the way of a good worker', async () => {
      const project = projectWith({
        ...home,
        ...guide.files('src/remove.ts'),
        'dist/sw.js': `
          oninstall = (event) => event.waitUntil(caches.open('pages'));
          onfetch = (event) =>
            event.respondWith(new Response('<h1>Broken</h1>', { headers: { 'content-type': 'text/html' } }));`,
      });
      const site = await open();
      await visit(site, project);
      expect(await leftovers(site)).toEqual({ workers: 1, caches: ['pages'] });
      // That visit's own check could find the replacement in the middle of the next navigation,
      // when the tab is no client yet and so cannot be reloaded.
      await until(() => site.hits('/sw.js') > 1, "the visit's update check");
      await project.sh(guide.block('npx esbuild'));
      await site.goto('/');
      await site.page.waitForFunction(() => document.querySelector('h1')?.textContent === 'Home');
      expect(await leftovers(site)).toEqual({ workers: 0, caches: [] });

      rmSync(project.at('dist/sw.js'));
      await project.sh(generate);
      await visit(site, project);
      site.down();
      expect(await titleAt(site, '/')).toBe('Home');
    });

    test('the link frees a visitor who is stuck', async () => {
      const project = projectWith({ ...home, ...guide.files('src/sw.ts') });
      await project.sh(guide.block('npx switchyard'));
      const site = await open();
      await visit(site, project);
      await site.evaluate(async () => {
        const cache = await caches.open(
          (await caches.keys()).find((name) => /precache/.test(name)),
        );
        const headers = { 'content-type': 'text/html' };
        await cache.put((await cache.keys())[0], new Response('<h1>Broken</h1>', { headers }));
      });
      expect(await titleAt(site, '/')).toBe('Broken');

      await site.goto('/?kill-sw=true');
      await site.page.waitForFunction(() => document.querySelector('h1')?.textContent === 'Home');
      await untilActive(site);
      site.down();
      expect(await titleAt(site, '/')).toBe('Home');
    });
  },
};

test('every guide is followed by a test, here or in another file', () => {
  const sources = readdirSync('test', { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => readFileSync(`test/${path}`, 'utf8'))
    .join();
  const names = readdirSync('docs/guides').map((file) => file.replace(/\.md$/, ''));
  const isFollowed = (name) => new RegExp(`(Guide|registrationIn)\\('${name}'`).test(sources);
  expect(names.filter((name) => !suites[name] && !isFollowed(name))).toEqual([]);
});

inEachBrowser(
  ({ open }) => {
    describe.each(Object.keys(suites))('%s', (name) => {
      const guide = name === offlineSite.name ? offlineSite : new Guide(name);
      suites[name](guide, open);
      test('the tests above have used every block', () => expect(guide.unused).toEqual([]));
    });
  },
  { only: ['chromium'] },
);
