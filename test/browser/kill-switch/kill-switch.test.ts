import { gate, holdTimers, inEachBrowser, until } from '../../rig';
import { loadCacheRecords } from '../cachesFixture';
import { afterwards } from './afterwards';
import { asking } from './asking';
import {
  caching,
  fill,
  html,
  imports,
  inventory,
  onlyTheQueue,
  replacement,
  shows,
  unhurried,
  view,
} from './support';

const ownRecords = (databases, scope) => databases.filter((name) => name.endsWith(`:${scope}`));

/** The wait for the records runs out as soon as the server has been heard from. */
const giveUpOnRecords = `{
  const send = fetch;
  self.fetch = (...args) => send(...args).finally(() => setTimeout(runHeldTimers));
}`;

inEachBrowser(({ open, engine }) => {
  /** A site whose worker goes on serving a broken page that the server has mended. */
  async function openBroken(worker, mended = 'mended') {
    const site = await open({ worker, routes: { '/page': html('broken') } });
    await fill(site);
    site.route('/page', html(mended));
    await site.goto('/page');
    expect((await view(site)).text).toBe('broken');
    return site;
  }

  const serveFromCache = `useStaticRouting({ staticRoutes: [
    { condition: { urlPattern: '/page', requestMode: 'navigate' }, source: 'cache' }] });`;

  // In this file, since each file starts the browsers again.
  describe('who may use the link', () => asking({ open, engine }));
  describe('after the link', () => afterwards({ open, engine }));

  describe('the link', () => {
    test.each([
      ['last', { last: `${serveFromCache} useKillSwitch();` }],
      [
        'first',
        { first: `useKillSwitch(); routing.enableNavigationPreload();`, last: serveFromCache },
      ],
    ])(
      'set up %s, removes the worker and its data and loads from the network',
      async (_, parts) => {
        const site = await openBroken(caching(parts));
        await site.evaluate(() => caches.open('of the page').then(() => {}));
        const before = await inventory(site);
        expect([before.caches.length, before.databases.length]).toEqual([5, 4]);

        await site.goto('/page?a=%20+b&kill-sw=true#part');
        expect(await view(site)).toEqual({
          text: 'mended',
          url: '/page?a=%20+b#part',
          isControlled: false,
        });
        expect(await inventory(site)).toEqual({ ...onlyTheQueue, caches: ['of the page'] });
        const sent = site.requests.map(({ url }) => url).filter((url) => url.startsWith('/page?'));
        // WebKit itself may repeat a preload that is not handed on, as the link's is not.
        const counted = sent.filter((url) => engine !== 'webkit' || !url.includes('kill-sw'));
        expect(counted).toEqual([...new Set(counted)]);
      },
    );

    test('is a navigation with the chosen query and nothing else, and takes options', async () => {
      const site = await openBroken(
        caching({
          last: `useKillSwitch({ query: '?réset=1', deleteQueue: true, also: ['mine'], keep: ['images'] });`,
        }),
      );
      await site.evaluate(() => caches.open('mine').then(() => {}));
      await site.text('/?réset=1');
      for (const query of ['kill-sw=true', 'réset=10', 'xréset=1', 'a=réset=1', 'a#réset=1']) {
        await site.goto(`/?${query}`);
        expect((await view(site)).isControlled).toBe(true);
      }
      await site.goto('/page?réset=1');
      expect(await view(site)).toEqual({ text: 'mended', url: '/page', isControlled: false });
      expect(await inventory(site)).toEqual({ scopes: [], caches: ['images'], databases: [] });
    });

    test('leaves other routes compiled, and comes before them', async () => {
      const site = await open({
        routes: { '/live': html('live') },
        worker: `${imports} ${unhurried} useStaticRouting(); useKillSwitch();
          registerRoute(new ExpressRoute('/live', new NetworkOnly()));`,
      });
      await site.goto('/live');
      expect(
        await site.evaluate(
          () => performance.getEntriesByType('navigation')[0].workerMatchedSourceType,
        ),
      ).toBe(engine === 'chromium' ? 'network' : undefined);
      await site.goto('/live?kill-sw=true');
      expect((await inventory(site)).scopes).toEqual([]);
    });

    test('keeps an open tab and a write in flight from filling caches again', async () => {
      const held = gate();
      const site = await openBroken(caching());
      site.route('/file-slow', () => held);
      const slow = site.text('/file-slow');
      await until(() => site.hits('/file-slow'));
      await site.openTab('/page?kill-sw=true');
      held.open('late');
      expect(await slow).toBe('late');
      expect(await site.text('/page')).toContain('mended');
      expect(await site.text('/image-2')).toBe('/image-2 1');
      await site.idle();
      expect(await inventory(site)).toEqual(onlyTheQueue);
    });

    test.each([
      ['fails', `() => { throw new Error('broken'); }`],
      ['hangs', `() => new Promise(() => {})`],
    ])('works with no router, and when storage %s', async (_, broken) => {
      const site = await open({
        routes: { '/page': html('mended') },
        worker: `${imports} ${holdTimers(10_000)} ${giveUpOnRecords} useKillSwitch();
          caches.keys = caches.delete = indexedDB.databases = ${broken};
          self.addEventListener('fetch', (event) => event.respondWith(new Response('broken')));`,
      });
      expect(await site.text('/page')).toBe('broken');
      await site.goto('/page?kill-sw=true');
      expect(await view(site)).toEqual({ text: 'mended', url: '/page', isControlled: false });
    });

    test.each([
      ['/', '/app/'],
      ['/app/', '/'],
    ])('for %s leaves the worker and data of %s alone', async (killed, other) => {
      const site = await open({ routes: { '/app/': html('app') } });
      for (const scope of ['/', '/app/']) {
        await site.deploy(caching({ prefix: `${scope} ` }), { path: `${scope}sw.js` });
        await site.goto(scope);
        await site.text(`${scope}shared`);
        await fill(site, scope);
      }
      const before = await inventory(site);
      await site.goto(`${killed}?kill-sw=true`);
      await site.goto(other);
      expect(await site.text(`${other}file`)).toBe(`${other}file 1`);
      // A worker that takes a new page is registered. WebKit at times lists none after a removal.
      const controller = await site.evaluate(() => navigator.serviceWorker.controller?.scriptURL);
      expect(controller).toBe(`${site.origin}${other}sw.js`);
      expect(await inventory(site)).toEqual({
        scopes: expect.not.arrayContaining([killed]),
        caches: [
          `${other} images`,
          `${other} pages`,
          'shared',
          `workbox-precache-v2-${other}`,
          `workbox-runtime-${other}`,
        ],
        databases: [...ownRecords(before.databases, other), `switchyard-queue:${killed}`].sort(),
      });
    });

    // The engines do not differ in what is decided here.
    if (engine === 'chromium') {
      test.each([
        ['take too long', `indexedDB.databases = () => new Promise(() => {}); ${giveUpOnRecords}`],
        ['cannot be listed', `indexedDB.databases = undefined;`],
        [
          'can be read only in part',
          `const { open } = IDBFactory.prototype;
          IDBFactory.prototype.open = function (name, version) {
            if (name.endsWith('/app/')) throw new Error('broken');
            return open.call(this, name, version);
          };`,
        ],
      ])('deletes only what is named for it, if the records %s', async (_, broken) => {
        const last = `useKillSwitch({ also: ['mine'] }); self.sabotage = () => { ${broken} };`;
        const site = await open({ worker: caching({ last }) });
        await site.deploy(caching({ prefix: 'app ' }), { path: '/app/sw.js' });
        await site.text('/shared');
        await fill(site);
        await site.evaluate(() => caches.open('mine').then(() => {}));
        const { databases } = await inventory(site);
        await site.inWorker(() => sabotage());
        await site.goto('/?kill-sw=true');
        expect(await inventory(site)).toEqual({
          scopes: ['/app/'],
          caches: ['images', 'pages', 'shared', 'workbox-precache-v2-/app/'],
          databases,
        });
      });

      test('knows the caches of strategies that were created on demand, in either scope', async () => {
        const lazy = `useKillSwitch();
          registerRoute(/lazy/, (options) =>
            new CacheFirst({ cacheName: options.url.search.slice(1) }).handle(options));`;
        const site = await open({
          worker: `${imports} ${unhurried} ${lazy}`,
          routes: { '/app/': html('app') },
        });
        await site.deploy(`${imports} ${lazy}`, { path: '/app/sw.js' });
        const app = await site.openTab('/app/');
        for (const [tab, name] of [
          [app, 'both'],
          [site, 'both'],
          [site, 'own'],
        ])
          await tab.text(`lazy?${name}`);
        await until(async () => (await inventory(site)).caches.length === 2);
        await site.idle();
        await site.stopWorker();
        await site.goto('/?kill-sw=true');
        expect((await inventory(site)).caches).toEqual(['both']);
      });
    }

    test('refuses bad options', async () => {
      const site = await open({ worker: `${imports} self.routing = routing;` });
      const codes = await site.inWorker(() =>
        [
          'a=1',
          null,
          { query: '' },
          { query: 1 },
          { kep: [] },
          { keep: 'a' },
          { deleteQueue: 'no' },
          { alwaysAsk: 'no' },
        ]
          .flatMap((options) =>
            [routing.useKillSwitch, routing.removeWorker].map((use) => () => use(options)),
          )
          .map((call) => {
            try {
              call();
            } catch (error) {
              return error.code;
            }
          }),
      );
      expect(codes).toEqual(Array(16).fill('invalid-option'));
    });
  });

  describe('the replacement worker', () => {
    /** Serves the next worker and starts the update, whose end the tab will not live to see. */
    async function replace(site, source, options) {
      await site.deploy(source, { takeOver: false, ...options }).catch(() => {});
    }

    test('removes the worker and its data, and reloads every tab', async () => {
      const site = await openBroken(caching({ last: `useKillSwitch(); ${serveFromCache}` }));
      const withFragment = await site.openTab('/page#part');
      await replace(site, replacement());
      await shows(site, 'mended');
      await shows(withFragment, 'mended');
      expect(await view(site)).toEqual({ text: 'mended', url: '/page', isControlled: false });
      expect(await inventory(site)).toEqual(onlyTheQueue);
    });

    test('after a worker without the link, deletes what it is told or can tell is its own', async () => {
      const site = await openBroken(caching({ last: '' }));
      const others = ['unknown', `workbox-runtime-${site.origin}/app/`];
      await site.evaluate(
        async (names) => void (await Promise.all(names.map((name) => caches.open(name)))),
        others,
      );
      await replace(site, replacement(`{ also: ['pages'] }`));
      await shows(site, 'mended');
      expect(await inventory(site)).toEqual({
        ...onlyTheQueue,
        caches: ['unknown', 'workbox-runtime-/app/'],
      });
    });

    test('reloads once a page that registers it on every load and reloads for a new controller', async () => {
      const site = await openBroken(
        caching(),
        `mended<script>
          navigator.serviceWorker.oncontrollerchange = () => location.reload();
          self.settled = navigator.serviceWorker.register('/sw.js').then(async ({ installing }) => {
            while (installing && !/activated|redundant/.test(installing.state))
              await new Promise((resolve) => (installing.onstatechange = resolve));
          }, () => {});
        </script>`,
      );
      const second = await site.openTab('/page');
      const before = site.hits('/page');
      // With `clients.claim()`, as a worker that kept its other lines would have.
      await replace(site, replacement(), { takeOver: true });
      for (const tab of [site, second]) {
        await shows(tab, 'mended');
        await tab.evaluate(() => self.settled);
      }
      expect(site.hits('/page')).toBe(before + 2);
      await site.goto('/page');
      await site.evaluate(() => self.settled);
      expect(site.hits('/page')).toBe(before + 3);
    });

    test('reads version 1 of the record of caches', async () => {
      const site = await open({
        worker: '',
        routes: { '/page': ({ hit }) => html(`load ${hit}`) },
      });
      await site.goto('/page');
      const recorded = await loadCacheRecords(site, 1);
      await site.evaluate(
        async (names) => {
          for (const name of names) await caches.open(name);
        },
        [...recorded, 'other'],
      );
      await replace(site, replacement());
      await shows(site, 'load 2');
      expect(await inventory(site)).toEqual({ scopes: [], caches: ['other'], databases: [] });
    });
  });
});
