// What people rely on beyond Workbox's documentation. One source runs on both libraries, in their
// default builds, and each habit must come out the same.
import { inEachBrowser } from '../../rig';

const workbox = [
  'core',
  'strategies',
  'precaching',
  'expiration',
  'cacheable-response',
  'range-requests',
  'broadcast-update',
].map((name) => `workbox-${name}`);
const switchyard = ['core', 'strategies', 'precaching', 'plugins'].map(
  (name) => `@switchyard/${name}`,
);

/** Runs in the worker, with the library's exports as `lib`. */
async function tryHabits() {
  const { CacheFirst, NetworkFirst, NetworkOnly, StaleWhileRevalidate } = lib;
  const work = [];
  const event = new ExtendableEvent('habit');
  event.waitUntil = (promise) => void work.push(promise);
  const ask = async (strategy, request) => {
    const body = await (await strategy.handle({ event, request })).text();
    while (work.length) await Promise.allSettled(work.splice(0));
    return body;
  };
  const paths = async (name) =>
    (await (await caches.open(name)).keys()).map(({ url }) => url.replace(origin, ''));
  const askThrice = async (cacheName, plugin) => {
    const strategy = new CacheFirst({ cacheName, plugins: [plugin] });
    for (const n of [1, 2, 3]) await ask(strategy, `/${cacheName}/${n}`);
    return paths(cacheName);
  };
  const one = { maxEntries: 1 };
  const installed = async (controller, entries) => {
    controller.addToCacheList(entries);
    const install = new ExtendableEvent('install');
    install.waitUntil = () => {};
    await controller.install(install);
    return controller;
  };

  const habits = {
    'spread expiration': () => askThrice('spread', { ...new lib.ExpirationPlugin(one) }),
    'destructured expiration'() {
      const { cachedResponseWillBeUsed, cacheDidUpdate } = new lib.ExpirationPlugin(one);
      return askThrice('destructured', { cachedResponseWillBeUsed, cacheDidUpdate });
    },
    'a limit as text': () => askThrice('text', new lib.ExpirationPlugin({ maxEntries: '2' })),
    'no limit': () => askThrice('unlimited', new lib.ExpirationPlugin({ purgeOnQuotaError: true })),
    'a number as the cache name': () => askThrice(7, new lib.ExpirationPlugin(one)),
    'spread cacheable response': () =>
      askThrice('none', { ...new lib.CacheableResponsePlugin({ statuses: [404] }) }),
    'a cacheable response with no test': () =>
      askThrice('all', new lib.CacheableResponsePlugin({})),
    async 'spread ranges'() {
      await (await caches.open('ranges')).put('/media', new Response('abcdef'));
      const strategy = new CacheFirst({
        cacheName: 'ranges',
        plugins: [{ ...new lib.RangeRequestsPlugin() }],
      });
      return ask(strategy, new Request('/media', { headers: { range: 'bytes=1-2' } }));
    },
    async 'spread broadcast'() {
      const payloads = [];
      const generatePayload = ({ cacheName }) => ({ count: payloads.push(cacheName) });
      const plugin = {
        ...new lib.BroadcastUpdatePlugin({ headersToCheck: ['etag'], generatePayload }),
      };
      const strategy = new NetworkFirst({ cacheName: 'told', plugins: [plugin] });
      await ask(strategy, '/told');
      await ask(strategy, '/told');
      return payloads;
    },
    'a range of nothing': async () =>
      (
        await lib.createPartialResponse(
          new Request('/a', { headers: { range: 'bytes=0-1' } }),
          undefined,
        )
      ).status,
    'options that are falsy': () =>
      ask(new NetworkFirst({ networkTimeoutSeconds: NaN, plugins: null, cacheName: '' }), '/falsy'),
    async 'a plugin added later'() {
      const strategy = new NetworkOnly();
      strategy.plugins.push({ handlerWillRespond: () => new Response('late') });
      return ask(strategy, '/late');
    },
    async "a handler's methods overridden"() {
      const calls = [];
      class Spying extends StaleWhileRevalidate {
        _handle(request, handler) {
          for (const name of ['fetch', 'cachePut', 'cacheMatch']) {
            const own = handler[name];
            handler[name] = (...args) => (calls.push(name), own.apply(handler, args));
          }
          handler.getCacheKey = async () => new Request('/other-key');
          return super._handle(request, handler);
        }
      }
      await ask(new Spying({ cacheName: 'spied' }), '/spied');
      return [calls.sort(), await paths('spied')];
    },
    async 'copyResponse with new headers'() {
      const copy = await lib.copyResponse(await fetch('/module.js'), (init) => ({
        ...init,
        headers: { 'x-new': '1' },
      }));
      return [copy.headers.get('content-type'), copy.headers.get('x-new')];
    },
    async "the precache's static plugins"() {
      const {
        copyRedirectedCacheableResponsesPlugin: copy,
        defaultPrecacheCacheabilityPlugin: test,
      } = lib.PrecacheStrategy;
      await ask(new CacheFirst({ cacheName: 'copied', plugins: [test, copy] }), '/moved');
      return (await caches.match('/moved')).redirected;
    },
    async "a precache plugin's oldResponse"() {
      const olds = [];
      const plugins = () => [
        {
          cacheDidUpdate: async ({ oldResponse }) => olds.push((await oldResponse?.text()) ?? null),
        },
      ];
      for (const revision of ['1', '2'])
        await installed(new lib.PrecacheController({ cacheName: 'revised', plugins: plugins() }), [
          { url: '/revised', revision },
        ]);
      return olds;
    },
    async 'a Set of entries, with a date as the revision'() {
      const entries = new Set([{ url: '/dated', revision: new Date(0) }]);
      await installed(new lib.PrecacheController({ cacheName: 'dated' }), entries);
      return paths('dated');
    },
    async 'getCacheKeyForURL overridden'() {
      class Aliasing extends lib.PrecacheController {
        getCacheKeyForURL(url) {
          return super.getCacheKeyForURL(url.replace('alias', 'real'));
        }
      }
      const controller = await installed(new Aliasing({ cacheName: 'aliased' }), [
        { url: '/real', revision: '1' },
      ]);
      const bound = { handle: controller.createHandlerBoundToURL('/alias') };
      return [await (await controller.matchPrecache('/alias')).text(), await ask(bound, '/any')];
    },
    async 'a subclass of PrecacheStrategy'() {
      class Own extends lib.PrecacheStrategy {
        async _handle(request, handler) {
          return new Response(`own ${await (await super._handle(request, handler)).text()}`);
        }
      }
      await (await caches.open('subclass')).put('/kept', new Response('kept'));
      return ask(new Own({ cacheName: 'subclass' }), '/kept');
    },
  };
  const outcomes = {};
  for (const [name, habit] of Object.entries(habits)) outcomes[name] = await habit();
  return outcomes;
}

inEachBrowser(({ open }) => {
  test("plugins, strategies and the precache follow Workbox's habits", async () => {
    const outcomesOn = async (packages) => {
      const site = await open({
        routes: {
          '/moved': { status: 302, headers: { location: '/there' } },
          '/told': ({ hit }) => ({ headers: { etag: `"${hit}"` }, body: 'told' }),
        },
        worker: `${packages.map((name, n) => `import * as p${n} from '${name}';`).join('')}
          self.lib = Object.assign({}, ${packages.map((_, n) => `p${n}`)});`,
      });
      return site.inWorker(tryHabits);
    };
    const expected = await outcomesOn(workbox);
    expect(expected).toMatchObject({
      'spread expiration': ['/spread/3'],
      "a precache plugin's oldResponse": [null, '/revised 1'],
    });
    expect(await outcomesOn(switchyard)).toEqual(expected);
  });

  test('the development build says that precacheAndRoute ignores a cacheName', async () => {
    const site = await open({
      development: true,
      worker: `import { precacheAndRoute } from '@switchyard/precaching';
        self.warnings = [];
        console.warn = (...values) => warnings.push(values.join(' '));
        precacheAndRoute([], { cacheName: 'mine', cleanURLs: false });`,
    });
    expect(await site.inWorker(() => warnings)).toEqual([
      expect.stringContaining('"cacheName" is ignored'),
    ]);
  });
});
