// A worker that uses a little of everything, in a scope that has only what all the oldest browsers have.
import { transform } from 'esbuild';
import { compatData, floor, lackedBy } from '../../../scripts/lint/floor.js';
import { bundle, inEachBrowser, until } from '../../rig';
import { html, mapOver, replaceWorker, visit } from '../transparent/support';

/** `[name, is itself newer, its newer members]` for each global that the data knows. */
const newer = Object.entries({ ...compatData.api, ...compatData.javascript.builtins })
  .map(([name, feature]) => [
    name,
    lackedBy(feature).length > 0,
    Object.keys(feature).filter(
      (key) => /^[a-z][a-zA-Z0-9]*(_static)?$/.test(key) && lackedBy(feature[key]).length > 0,
    ),
  ])
  .filter(([, isNewer, members]) => isNewer || members.length > 0);

function remove(newer) {
  // The browser still has this promise, and would report its rejection.
  const { get: handled } = Object.getOwnPropertyDescriptor(FetchEvent.prototype, 'handled');
  self.addEventListener('fetch', (event) => handled.call(event).catch(() => {}));

  for (const [name, isNewer, members] of newer) {
    const global = self[name];
    const prototype =
      name === 'TypedArray' ? Object.getPrototypeOf(Int8Array.prototype) : global?.prototype;
    const instance = name.endsWith('GlobalScope') && global ? self : undefined;
    for (const member of members) {
      const holders = member.endsWith('_static') ? [global] : [global, prototype, instance];
      for (const holder of holders.filter(Boolean)) {
        Reflect.deleteProperty(holder, member.replace('_static', ''));
      }
    }
    if (isNewer) Reflect.deleteProperty(self, name);
  }
}

// As a module of its own, so that it runs before those of the packages.
const removal = `data:text/javascript,${encodeURIComponent(`(${remove})(${JSON.stringify(newer)})`)}`;

const release = (number) => `
  import ${JSON.stringify(removal)};
  import { clearRuntimeCaches } from '@switchyard/core';
  import { fromCache, fromNetwork, Pipeline, race, sequence, toCache } from '@switchyard/pipeline';
  import * as plugins from '@switchyard/plugins';
  import { cleanupOutdatedCaches, createHandlerBoundToURL, precacheAndRoute } from '@switchyard/precaching';
  import { enableNavigationPreload, ExpressRoute, NavigationRoute, registerRoute, useKillSwitch, useStaticRouting } from '@switchyard/routing';
  import { CacheFirst, NetworkFirst, NetworkOnly, StaleWhileRevalidate } from '@switchyard/strategies';

  self.troubles = [];
  const watch = { storageDidFail: ({ error }) => void troubles.push(String(error)) };
  const options = (cacheName, ...more) => ({ cacheName, plugins: [watch, ...more] });
  const route = (...args) => registerRoute(new ExpressRoute(...args));
  const sync = new plugins.BackgroundSyncPlugin('writes', { idempotencyHeader: 'Idempotency-Key' });
  Object.assign(self, { clearRuntimeCaches, queue: sync.queue });

  // Without indexedDB.databases(), it cannot tell whose a cache with such a name is.
  useKillSwitch({ also: ['images'] });
  enableNavigationPreload();
  cleanupOutdatedCaches();
  precacheAndRoute([
    { url: '/shell.html', revision: '${number}' },
    { url: '/assets/lazy-3f9a1c2${number}.js', revision: null },
  ]);
  route('/images/:name', new CacheFirst(options('images',
    new plugins.ExpirationPlugin({ maxEntries: 2, maxAgeSeconds: 3600 }),
    new plugins.CacheableResponsePlugin({ statuses: [200] }))));
  route('/media/:name', new CacheFirst(options('media', new plugins.RangeRequestsPlugin())));
  route('/news', new StaleWhileRevalidate(options('news', new plugins.BroadcastUpdatePlugin())));
  route('/account', new NetworkFirst({ ...options('account'), partition: 'ann', networkTimeoutSeconds: 60, networkDeadlineSeconds: 90 }));
  route('/steps', new Pipeline().add(race(sequence(fromNetwork({ timeout: 60_000 }), toCache('steps')), fromCache())));
  route('/write', new NetworkOnly({ plugins: [sync] }), 'POST');
  route('/live', new NetworkOnly());
  registerRoute(new NavigationRoute(createHandlerBoundToURL('/shell.html'), { allowlist: [/^\\/app/] }));
  useStaticRouting({ staticRoutes: [{ condition: { requestMethod: 'PUT' }, source: 'network' }] });`;

test('the packages, and what they bundle, have no syntax that the oldest browsers lack', async () => {
  const code = await bundle(`import * as all from './packages/sw/src/namespaces'; self.all = all;`);
  const target = [`chrome${floor.chrome}`, `firefox${floor.firefox}`, `safari${floor.safari}`];
  const isUnchanged = async (code) =>
    (await transform(code, { target })).code === (await transform(code)).code;
  expect(await isUnchanged('class A { static { A.a = 1; } }')).toBe(false);
  expect(await isUnchanged('self.a = /(?<=a)b/')).toBe(false);
  expect(await isUnchanged(code)).toBe(true);
});

inEachBrowser(({ open }) => {
  test('a broad worker does without the newer APIs', async () => {
    const site = await open({
      routes: {
        '/shell.html': html('shell 1'),
        '/news': ({ hit }) => ({ headers: { etag: `"${hit}"` }, body: `news ${hit}` }),
        '/media/song': '0123456789',
      },
      worker: release(1),
    });
    const expectNoTrouble = async () => {
      await site.idle();
      expect(await site.inWorker(() => [...troubles, ...rig.errors, ...rig.unhandled])).toEqual([]);
    };
    expect(
      await site.inWorker(() =>
        [
          AbortSignal.timeout,
          [].findLast,
          Response.json,
          Promise.withResolvers,
          indexedDB.databases,
          self.URLPattern,
          self.registration.sync,
          self.InstallEvent?.prototype.addRoutes,
          new Uint8Array().toSorted,
        ]
          .filter(Boolean)
          .map(String),
      ),
    ).toEqual([]);

    await site.evaluate(() => {
      self.heard = [];
      navigator.serviceWorker.onmessage = ({ data }) => heard.push(data.type);
    });
    const online = ['/images/a', '/images/b', '/images/c', '/media/song', '/account', '/steps'];
    for (const path of [...online, '/news', '/news']) {
      expect([path, (await site.fetch(path)).status]).toEqual([path, 200]);
      await site.idle();
    }
    await expectNoTrouble();
    await until(() => site.evaluate(() => heard.includes('CACHE_UPDATED')), 'the broadcast');
    expect(await site.text('/live')).toBe('/live 1');
    expect(await site.text('/put', { method: 'PUT' })).toBe('/put 1');
    expect((await visit(site, '/unrouted')).text).toBe('/unrouted 1');
    await expectNoTrouble();

    site.route('/shell.html', html('shell 2'));
    await replaceWorker(site, release(2));
    await site.idle();
    site.down();
    const offline = {
      '/assets/lazy-3f9a1c21.js': '/assets/lazy-3f9a1c21.js 1',
      '/assets/lazy-3f9a1c22.js': '/assets/lazy-3f9a1c22.js 1',
      '/images/a': null,
      '/images/c': '/images/c 1',
      '/news': 'news 2',
      '/account': '/account 1',
      '/steps': '/steps 1',
    };
    expect(await mapOver(Object.keys(offline), site.text)).toEqual(offline);
    expect((await visit(site, '/app/deep')).text).toBe('shell 2');
    expect(await site.text('/media/song', { headers: { range: 'bytes=2-4' } })).toBe('234');
    expect(await site.text('/write', { method: 'POST', body: 'note' })).toBe(null);
    expect(await site.inWorker(() => queue.size())).toBe(1);

    site.up();
    await site.inWorker(() => queue.replayRequests());
    const writes = site.requests.filter(({ path }) => path === '/write');
    expect(writes.map(({ body }) => String(body))).toEqual(['note']);
    await site.inWorker(() => clearRuntimeCaches());
    expect(await site.text('/images/c')).toBe('/images/c 2');
    await expectNoTrouble();

    await site.goto('/?kill-sw=true');
    const left = await site.evaluate(async () => ({
      workers: (await navigator.serviceWorker.getRegistrations()).length,
      caches: await caches.keys(),
    }));
    expect(left).toEqual({ workers: 0, caches: [] });
  });
});
