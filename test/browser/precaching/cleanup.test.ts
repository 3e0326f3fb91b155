import { gate, holdTimers, inEachBrowser, until } from '../../rig';
import { loadCacheRecords } from '../cachesFixture';

const RUNTIME = '{ runtime: true }';

/** A release whose strategies use the caches in `names`. */
const release = (names, { options = RUNTIME, before = '', after = '' } = {}) => `
  import { setCacheNameDetails } from '@switchyard/core';
  import { CacheExpiration, ExpirationPlugin } from '@switchyard/plugins';
  import { cleanupOutdatedCaches, precacheAndRoute } from '@switchyard/precaching';
  import { registerRoute, useStaticRouting } from '@switchyard/routing';
  import { CacheFirst, CacheOnly } from '@switchyard/strategies';
  ${holdTimers(3000)}
  ${before};
  cleanupOutdatedCaches(${options});
  for (const cacheName of ${JSON.stringify(names)}) {
    registerRoute(({ url }) => url.search === '?' + cacheName, new CacheFirst({ cacheName }));
  }
  ${after};`;

const create = (site, names) =>
  site.evaluate(async (names) => {
    for (const name of names) await caches.open(name.replace('@', origin));
  }, names);

/** The names of the caches, with `@` for the origin. */
const existing = (site) =>
  site.evaluate(async () => (await caches.keys()).map((name) => name.replace(origin, '@')).sort());

/** The caches that one of the root scope's databases has records on. */
const recorded = (site, purpose) =>
  site.evaluate(async (purpose) => {
    const done = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await done(indexedDB.open(`switchyard-${purpose}:${origin}/`));
    const [store] = database.objectStoreNames;
    const keys = await done(database.transaction(store).objectStore(store).getAllKeys());
    database.close();
    return [...new Set(keys.map((key) => [key].flat()[0].replace(origin, '@')))];
  }, purpose);

const named = (suffix, options = '') =>
  release([], {
    options,
    before: `setCacheNameDetails({ suffix: ${suffix} })`,
    after: `precacheAndRoute([{ url: '/', revision: '1' }]); useStaticRouting()`,
  });

const withoutPages = (names) => names.filter((name) => !name.includes('pages'));

inEachBrowser(({ open, engine }) => {
  test("a renamed cache goes with its records, and the app's own caches stay", async () => {
    const after = (version) => `
      const expiring = (cacheName) =>
        new CacheFirst({ cacheName, plugins: [new ExpirationPlugin({ maxEntries: 5 })] });
      registerRoute(/image/, expiring('images-${version}'));
      registerRoute(/font/, expiring('fonts'));`;
    const first = `${after(1)}
      new CacheOnly({ cacheName: 'downloads' });
      new CacheFirst({ cacheName: 'downloads' });
      self.byHand = new CacheExpiration('by hand', { maxEntries: 5 });`;
    // It does not pass the option.
    const site = await open({ worker: release(['pages'], { options: '', after: first }) });
    for (const url of ['/image', '/font', '/?pages']) await site.text(url);
    await create(site, ['downloads', 'by hand']);
    await site.inWorker(() => byHand.updateTimestamp('/a'));
    await site.idle();

    await site.deploy(release(['downloads'], { after: after(2) }));
    expect(await existing(site)).toEqual(['by hand', 'downloads', 'fonts']);
    expect(await recorded(site, 'expiration')).toEqual(['by hand', 'fonts']);
    await site.deploy(release([]));
    expect(await existing(site)).toEqual(['by hand', 'downloads']);
    expect(await recorded(site, 'caches')).toEqual(['downloads']);
  });

  // The rest is decided alike in every engine.
  if (engine !== 'chromium') return;

  test('without the option runtime caches stay, until a release passes it', async () => {
    const site = await open({ worker: release(['a']) });
    await create(site, ['a', 'b']);
    await site.deploy(release(['b'], { options: '' }));
    expect(await existing(site)).toEqual(['a', 'b']);
    await site.deploy(release(['b']));
    expect(await existing(site)).toEqual(['b']);
  });

  test('a cache that two scopes use goes when the last of them drops it', async () => {
    const site = await open({ worker: release(['shared']) });
    await site.deploy(release(['shared', 'app']), { path: '/app/sw.js' });
    await create(site, ['shared', 'app']);
    await site.deploy(release([]));
    expect(await existing(site)).toEqual(['app', 'shared']);
    await site.deploy(release(['app']), { path: '/app/sw.js' });
    expect(await existing(site)).toEqual(['app']);
  });

  test("where other scopes' records cannot be listed, only a name with the scope goes", async () => {
    const before = 'indexedDB.databases = undefined';
    const site = await open({ worker: release(['a'], { before, after: 'new CacheFirst()' }) });
    await create(site, ['a', 'workbox-runtime-@/']);
    await site.deploy(release([], { before }));
    expect(await existing(site)).toEqual(['a']);
  });

  test('the caches of strategies that are created on demand stay', async () => {
    const after = `
      registerRoute(/lazy/, (options) => new CacheFirst({ cacheName: 'lazy' }).handle(options));`;
    const site = await open({ worker: release(['warm'], { after }) });
    await site.text('/lazy');
    await create(site, ['warm']);
    await until(async () => (await recorded(site, 'caches')).includes('lazy'));
    const atInstall = `self.addEventListener('install', () => new CacheFirst({ cacheName: 'warm' }))`;
    await site.deploy(release([], { before: atInstall, after }), { takeOver: false });
    await site.stopWorker();
    await site.goto('about:blank');
    await until(async () => {
      await site.goto('/');
      const isWaiting = await site.evaluate(
        async () => !!(await navigator.serviceWorker.ready).waiting,
      );
      if (isWaiting) await site.goto('about:blank');
      return !isWaiting;
    });
    expect(await existing(site)).toEqual(['lazy', 'warm']);
  });

  test('a release that activates late spares the caches of the one that is installing', async () => {
    const site = await open({ worker: release(['a']) });
    await create(site, ['a', 'c']);
    const onRequest = `self.onmessage = () => self.skipWaiting()`;
    await site.deploy(release(['b'], { after: onRequest }), { takeOver: false });
    const never = `self.addEventListener('install', (event) => event.waitUntil(fetch('/held')))`;
    const held = gate();
    site.route('/held', () => held);
    const third = site.deploy(release(['a', 'c'], { after: never }), { takeOver: false });
    await until(async () => (await recorded(site, 'caches')).includes('c'));
    await site.evaluate(async () => {
      const { waiting } = await navigator.serviceWorker.ready;
      waiting.postMessage('');
      while (waiting.state !== 'activated')
        await new Promise((resolve) => (waiting.onstatechange = resolve));
    });
    expect(await existing(site)).toEqual(['a', 'c']);
    held.open('');
    await third;
  });

  test.each([
    [1, ['images-v1', 'pages']],
    [2, ['downloads', 'user-7']],
  ])('version %i of the record is read', async (version, kept) => {
    const site = await open();
    await create(site, await loadCacheRecords(site, version));
    await site.deploy(release([]));
    expect(await existing(site)).toEqual(kept);
  });

  test.each([
    ['-', 5],
    ['v', 2],
  ])('a suffix of the scope, "%s" and a version leaves one precache', async (joint, releases) => {
    const site = await open();
    const others = ['@/app', '@/app/', '@/app/-1', '@/-beta/', '@/-beta/-1'].map(
      (suffix) => `workbox-precache-v2-${suffix}`,
    );
    // The last two have no record, as after Workbox.
    await create(site, [...others, 'workbox-precache-v2-@/-0', 'workbox-precache-@/']);
    for (let version = 1; version <= releases; version++)
      await site.deploy(named(`registration.scope + '${joint}${version}'`));
    const last = `workbox-precache-v2-@/${joint}${releases}`;
    const pages = expect.stringMatching(/^switchyard-pages-\w+-@\/$/);
    expect(await existing(site)).toEqual([pages, ...[...others, last].sort()]);
    expect(await recorded(site, 'precache')).toEqual([last]);
  });

  test('a scope with no slash at its end leaves a longer one alone', async () => {
    const site = await open();
    await create(site, ['workbox-precache-v2-@/app-admin', 'workbox-precache-@/app']);
    await site.deploy(release([]), { scope: '/app' });
    expect(await existing(site)).toEqual(['workbox-precache-v2-@/app-admin']);
  });

  test('a precache with no scope in its name goes only with the option', async () => {
    const site = await open({ worker: named(`'v1'`) });
    await site.deploy(named(`'v2'`));
    expect(withoutPages(await existing(site))).toEqual([
      'workbox-precache-v2-v1',
      'workbox-precache-v2-v2',
    ]);
    await site.deploy(named(`'v2'`, RUNTIME));
    expect(withoutPages(await existing(site))).toEqual(['workbox-precache-v2-v2']);
  });

  test('a number for a suffix gives the cache that Workbox gives', async () => {
    const site = await open({
      worker: `import { setCacheNameDetails } from 'workbox-core';
        import { precacheAndRoute } from 'workbox-precaching';
        setCacheNameDetails({ suffix: 3 });
        precacheAndRoute([{ url: '/', revision: '1' }]);`,
    });
    const names = await existing(site);
    expect(await site.deploy(named(3))).toBe('activated');
    expect(withoutPages(await existing(site))).toEqual(names);
  });
});
