import { runInNewContext } from 'node:vm';
import { workerPackages } from '../../scripts/lib/packages.js';
import { inEachBrowser, startServer } from '../rig';
import { slow, useProject } from './project';
import { expectToServeOffline, install, logged, workerBody } from './site';

const project = useProject();
const names = workerPackages.filter((name) => name !== 'sw');
const fromGlobal = `const { ${names} } = switchyard; ${workerBody}`;
const requestLog = expect.stringMatching(/^\[switchyard\] GET /);

const files = {};
beforeAll(async () => {
  for (const kind of ['', '.dev', '.module', '.lite']) {
    const name = `switchyard-sw${kind}.js`;
    files[name] = await project.read(`node_modules/@switchyard/sw/dist/${name}`);
  }
}, slow);

describe('the global', () => {
  /** Runs loaders in an empty global, where any work at load time would throw. */
  function load(...loaders) {
    const lines = [];
    const write = (...values) => lines.push(values.join(' '));
    const scope = { console: { log: write, warn: write } };
    for (const name of loaders) runInNewContext(files[name], scope);
    return { scope, lines, switchyard: scope.switchyard };
  }

  test('is all that the loader defines, and has every export of every package', async () => {
    const { scope, switchyard } = load('switchyard-sw.js');
    expect(Object.keys(scope)).toEqual(['console', 'switchyard']);
    const script = `console.log(JSON.stringify(Object.entries(await import('@switchyard/sw'))
      .map(([name, namespace]) => [name, Object.keys(namespace).sort()])))`;
    const exported = Object.fromEntries(
      JSON.parse(await project.node(['--input-type=module', '-e', script])),
    );
    expect(Object.keys(switchyard).sort()).toEqual(
      [...Object.keys(exported), 'loadModule', 'setConfig'].sort(),
    );
    expect(Object.keys(exported)).toEqual(expect.arrayContaining(names));
    for (const [name, keys] of Object.entries(exported)) {
      expect(Object.keys(switchyard[name]).sort()).toEqual(keys);
    }
  });

  test('has the same namespaces as the module file exports', async () => {
    const script = `const { default: all, ...named } = await import('@switchyard/sw/dist/switchyard-sw.module.js');
      console.log(Object.keys(switchyard).filter((name) => named[name] !== all[name]).join())`;
    expect(await project.node(['--input-type=module', '-e', script])).toBe('loadModule\n');
  });

  test.each([
    ['backgroundSync', 'plugins'],
    ['broadcastUpdate', 'plugins'],
    ['cacheableResponse', 'plugins'],
    ['expiration', 'plugins'],
    ['rangeRequests', 'plugins'],
    ['navigationPreload', 'routing'],
  ])('has %s as a view of %s', (view, source) => {
    const { switchyard } = load('switchyard-sw.js');
    expect(Object.keys(switchyard[view])).not.toEqual([]);
    for (const [name, value] of Object.entries(switchyard[view]))
      expect(value).toBe(switchyard[source][name]);
  });

  test('names what it lacks, and refuses a bad config', () => {
    const { switchyard } = load('switchyard-sw.js');
    switchyard.loadModule('workbox-cacheable-response');
    switchyard.loadModule('workbox-streams');
    expect(() => switchyard.loadModule('workbox-google-analytics')).toThrow(
      /unknown-module.*workbox-google-analytics/,
    );
    expect(() => switchyard.googleAnalytics).toThrow(/unknown-module.*googleAnalytics/);
    expect(() => switchyard.setConfig(true)).toThrow('invalid-option');
    expect(() => switchyard.setConfig(null)).toThrow('invalid-option');
  });

  test('claims no cache by loading', () => {
    expect(load('switchyard-sw.js').switchyard.core.claimedCaches().size).toBe(0);
  });

  test('in the lite file has whole modules but for explain, and names the file to load for the rest', () => {
    const { switchyard: full } = load('switchyard-sw.js');
    const { switchyard: lite, scope, lines } = load('switchyard-sw.lite.js');
    const absent = (name) => new RegExp(`unknown-module: .*lite.* no "${name}".*switchyard-sw.js`);
    const whole =
      'core routing strategies precaching expiration cacheableResponse navigationPreload';
    const explain = ['explainRequest', 'explainRoutes'];
    for (const name of explain) expect(() => lite.routing[name]).toThrow(absent(name));
    expect(Object.keys(scope)).toEqual(['console', 'switchyard']);
    for (const name of Object.keys(full)) {
      if (['plugins', 'setConfig', 'loadModule'].includes(name)) continue;
      if (whole.split(' ').includes(name)) {
        const members = Object.keys(full[name]).filter((member) => !explain.includes(member));
        expect(Object.keys(lite[name]).sort()).toEqual(members.sort());
        lite.loadModule(name);
      } else {
        expect(() => lite[name]).toThrow(absent(name));
        expect(() => lite.loadModule(name)).toThrow(absent(name));
      }
    }
    const plugins = { ...lite.expiration, ...lite.cacheableResponse };
    for (const name of Object.keys(full.plugins)) {
      if (name in plugins) expect(lite.plugins[name]).toBe(plugins[name]);
      else expect(() => lite.plugins[name]).toThrow(absent(name));
    }
    lite.setConfig({ debug: false });
    lite.setConfig({ debug: true });
    expect(lines).toEqual([expect.stringContaining('has no logs')]);
  });

  test('logs and explains errors only while debug is on', () => {
    const { switchyard, lines } = load('switchyard-sw.js');
    const misuse = () => switchyard.core.registerQuotaErrorCallback();
    switchyard.core.logger.log('at first');
    expect(misuse).toThrow('invalid-callback: {}');
    switchyard.setConfig({ debug: true });
    switchyard.setConfig({ modulePathPrefix: '/elsewhere/' });
    switchyard.core.logger.log('on');
    expect(misuse).toThrow('pass a function');
    switchyard.setConfig({ debug: false });
    switchyard.core.logger.log('off');
    expect(lines).toEqual(['[switchyard] on']);
  });

  test.each([
    [['switchyard-sw.js', 'switchyard-sw.dev.js']],
    [['switchyard-sw.dev.js', 'switchyard-sw.js']],
  ])('logs after %j', (loaders) => {
    const { switchyard, lines } = load(...loaders);
    switchyard.core.logger.log('on');
    expect(lines).toEqual(['[switchyard] on']);
  });
});

describe('from a CDN', () => {
  let cdn;
  const url = (name) => `${cdn.otherOrigin}/any/folder/${name}`;
  const load = (name = 'switchyard-sw.js') => `importScripts('${url(name)}');\n`;
  const askedOfCDN = () => cdn.requests.map(({ path }) => path.split('/').pop());

  beforeEach(async () => {
    cdn = await startServer({
      '*': ({ path }) => ({
        body: files[path.split('/').pop()],
        // Only a module needs CORS.
        headers: path.includes('module') ? { 'access-control-allow-origin': '*' } : {},
      }),
    });
  });
  afterEach(() => cdn.close());

  inEachBrowser(
    ({ open }) => {
      test('one request to another origin gives a worker that restarts after both have gone', async () => {
        const site = await open();
        await install(
          site,
          `${load()}${fromGlobal}
        self.addEventListener('fetch', (event) => {
          if (!event.request.url.endsWith('/late')) return;
          const { CacheableResponsePlugin } = switchyard.cacheableResponse;
          const plugins = [new CacheableResponsePlugin({ statuses: [200] })];
          event.respondWith(new switchyard.strategies.NetworkFirst({ cacheName: 'late', plugins }).handle(event));
        });`,
        );
        expect(askedOfCDN()).toEqual(['switchyard-sw.js']);
        cdn.close();
        expect(await site.text('/late')).toBe('/late 1');
        expect(await logged(site)).toEqual([]);
        // Also, automated WebKit forgets a cache that no page has opened when the worker stops.
        expect((await site.stored()).late).toEqual({ '/late': '/late 1' });
        await site.stopWorker();
        await expectToServeOffline(site);
        expect(await site.text('/late')).toBe('/late 1');
      });
    },
    { stoppable: true },
  );

  // Not stoppable: a worker that restarts has lost what it logged.
  inEachBrowser(({ open }) => {
    test.each([
      ['switchyard-sw.js', 'switchyard.setConfig({ debug: true });'],
      ['switchyard-sw.dev.js', ''],
    ])('%s logs with no further request. %s', async (name, setUp) => {
      const site = await open();
      await install(site, load(name) + setUp + fromGlobal);
      expect(askedOfCDN()).toEqual([name]);
      await expectToServeOffline(site);
      expect(await logged(site)).toContainEqual(requestLog);
    });

    test("a second import, from the site's own folder, shares the first one's state", async () => {
      const site = await open({
        routes: { '/vendor/switchyard-sw.js': files['switchyard-sw.js'] },
      });
      await install(
        site,
        `${load()}const { core, precaching } = switchyard;
        importScripts('vendor/switchyard-sw.js');
        const { routing, strategies, plugins, pipeline } = switchyard;
        ${workerBody}`,
      );
      await expectToServeOffline(site);
    });

    test('the module file runs a module worker', async () => {
      const site = await open();
      const source = `import { ${names} } from '${url('switchyard-sw.module.js')}'; ${workerBody}`;
      await install(site, source, { type: 'module' });
      expect(askedOfCDN()).toEqual(['switchyard-sw.module.js']);
      cdn.close();
      await expectToServeOffline(site);
      expect(await logged(site)).toEqual([]);
    });

    test('the lite file runs a worker', async () => {
      const site = await open();
      await install(
        site,
        `${load('switchyard-sw.lite.js')}
        const { precaching, routing, strategies, expiration, cacheableResponse } = switchyard;
        precaching.precacheAndRoute([{ url: '/shell', revision: '1' }]);
        routing.registerRoute(/img/, new strategies.CacheFirst({ plugins: [
          new cacheableResponse.CacheableResponsePlugin({ statuses: [200] }),
          new expiration.ExpirationPlugin({ maxEntries: 5 }),
        ] }));`,
      );
      expect(askedOfCDN()).toEqual(['switchyard-sw.lite.js']);
      await site.text('/img');
      await site.idle();
      site.down();
      expect([await site.text('/img'), await site.text('/shell')]).toEqual(['/img 1', '/shell 1']);
    });

    test("a worker for Workbox's loader moves over by renaming the global", async () => {
      const forWorkbox = `
        workbox.setConfig({ debug: false, modulePathPrefix: '/third_party/workbox/' });
        workbox.loadModule('workbox-strategies');
        workbox.core.clientsClaim();
        workbox.navigationPreload.enable();
        workbox.precaching.precacheAndRoute([{ url: '/offline', revision: '1' }]);
        const { registerRoute, NavigationRoute } = workbox.routing;
        registerRoute(new NavigationRoute(new workbox.strategies.NetworkOnly()));
        registerRoute(/media/, new workbox.strategies.CacheFirst({ plugins: [
          new workbox.cacheableResponse.CacheableResponsePlugin({ statuses: [200] }),
          new workbox.expiration.ExpirationPlugin({ maxEntries: 5 }),
          new workbox.rangeRequests.RangeRequestsPlugin(),
          new workbox.broadcastUpdate.BroadcastUpdatePlugin(),
        ] }));
        registerRoute('/api', new workbox.strategies.NetworkOnly({
          plugins: [new workbox.backgroundSync.BackgroundSyncPlugin('writes')],
        }), 'POST');
        registerRoute('/parts', workbox.streams.strategy([() => 'a', () => 'b']));
        workbox.recipes.offlineFallback({ pageFallback: '/offline' });`;
      const site = await open({ routes: { '/offline': 'offline' } });
      await install(site, load() + forWorkbox.replaceAll('workbox.', 'switchyard.'));
      expect(await site.text('/media')).toBe('/media 1');
      expect(await site.text('/api', { method: 'POST' })).toBe('/api 1');
      await site.idle();
      site.down();
      expect(await site.text('/media', { headers: { range: 'bytes=1-5' } })).toBe('media');
      expect(await site.navigate('/page')).toBe('offline');
      expect(await site.text('/parts')).toBe('ab');
    });
  });
});
