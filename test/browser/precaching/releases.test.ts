import { readFileSync } from 'node:fs';
import { gate, inEachBrowser, until } from '../../rig';
import { cacheName, keys, release } from './release';

const version = (n, extra) =>
  release([{ url: '/app.js', revision: `${n}` }, `/assets/chunk.${n}.js`], extra);

const chunks = async (site) =>
  (await keys(site)).flatMap((key) => /chunk\.(\d)/.exec(key)?.[1] ?? []).join();

const skipWaitingOnRequest = `self.addEventListener('message', () => self.skipWaiting())`;

async function activateWaiting() {
  const { waiting } = await navigator.serviceWorker.getRegistration();
  waiting.postMessage('go');
  while (waiting.state !== 'activated')
    await new Promise((resolve) => waiting.addEventListener('statechange', resolve));
}

/** Loads the page anew. The browser may go on listing the old one as a client for a moment. */
async function reload(site) {
  const listClients = async () =>
    (await clients.matchAll({ includeUncontrolled: true })).map(({ id }) => id);
  const old = await site.inWorker(listClients);
  await site.goto('/');
  await until(
    async () => (await site.inWorker(listClients)).every((id) => !old.includes(id)),
    'the old page to go',
  );
}

inEachBrowser(({ open }) => {
  test("an open tab's release and the last one are kept, up to the cap", async () => {
    const site = await open({ worker: version(1) });
    await site.deploy(version(2));
    await site.deploy(version(2));
    await site.deploy(version(3));
    expect(await chunks(site)).toBe('1,2,3');
    await site.deploy(version(4));
    expect(await chunks(site)).toBe('1,3,4');
    expect(await keys(site)).toContain('/app.js@4');
    expect(await keys(site)).toHaveLength(4);
    site.down();
    expect(await site.text('/assets/chunk.1.js')).toBe('/assets/chunk.1.js 1');
    expect(await site.text('/assets/chunk.2.js')).toBeNull();
    site.up();

    await reload(site);
    await site.deploy(version(3));
    expect(await chunks(site)).toBe('3,4');
    expect(site.hits('/assets/chunk.3.js')).toBe(1);
    await site.deploy(version(6, { options: { keepReleases: 1 } }));
    expect(await chunks(site)).toBe('4,6');
    await site.deploy(version(5, { options: { keepReleases: 0 } }));
    expect(await chunks(site)).toBe('5');
  });

  test('a removed file with a revision is only for the tabs of its time', async () => {
    const site = await open({ worker: release([{ url: '/config.json?a b', revision: '1' }]) });
    await site.deploy(version(2));
    expect(await site.text('/config.json?a b')).toBe('/config.json 1');
    expect(await (await site.openTab()).text('/config.json?a b')).toBe('/config.json 2');
  });

  test("a clean-up spares an installing release, and a failed install a waiting one's files", async () => {
    const held = gate();
    const site = await open({
      worker: version(1),
      routes: { '/held.js': () => held, '/gone.js': { status: 404 } },
    });
    const options = { keepReleases: 0, concurrency: 1 };
    const extra = { options, after: skipWaitingOnRequest };
    expect(await site.deploy(version(2, extra), { takeOver: false })).toBe('installed');
    const failing = release(['/assets/chunk.2.js', '/gone.js'], extra);
    expect(await site.deploy(failing, { takeOver: false })).toBe('redundant');
    expect(await chunks(site)).toBe('1,2');

    const third = release(['/assets/chunk.1.js', '/assets/chunk.3.js', '/held.js'], extra);
    const deployed = site.deploy(third, { takeOver: false });
    await until(() => site.hits('/held.js'));
    await site.evaluate(activateWaiting);
    expect(await chunks(site)).toBe('1,2,3');
    held.open('held');
    expect(await deployed).toBe('installed');
    await site.evaluate(activateWaiting);
    expect(await keys(site)).toEqual(['/assets/chunk.1.js', '/assets/chunk.3.js', '/held.js']);
    expect([1, 3].map((n) => site.hits(`/assets/chunk.${n}.js`))).toEqual([1, 1]);
  });

  test("a full quota drops the earlier release that no tab runs, and only then an open tab's", async () => {
    const site = await open({ worker: version(1) });
    for (const n of [2, 3]) await site.deploy(version(n));
    const fullWith = (n) => ({
      before: `
        const { put } = Cache.prototype;
        Cache.prototype.put = async function (...args) {
          if (await this.match('/assets/chunk.${n}.js')) throw new DOMException('', 'QuotaExceededError');
          return put.apply(this, args);
        }`,
    });
    expect(await site.deploy(version(4, fullWith(2)))).toBe('activated');
    expect(await chunks(site)).toBe('1,3,4');
    expect(await site.deploy(version(5, fullWith(1)))).toBe('activated');
    expect(await chunks(site)).toBe('4,5');
    expect(await site.deploy(version(6, fullWith(5)))).toBe('redundant');
    expect(await chunks(site)).toBe('5');
  });

  test('without IndexedDB, releases install, the last is kept and the cache stays bounded', async () => {
    const before = `indexedDB.open = () => { throw new DOMException('', 'UnknownError'); }`;
    const site = await open({ worker: version(1, { before }) });
    for (const n of [2, 3, 4, 5])
      expect(await site.deploy(version(n, { before }))).toBe('activated');
    expect(await chunks(site)).toMatch(/^(3,)?4,5$/);
    expect(await site.text('/assets/chunk.4.js')).toBe('/assets/chunk.4.js 1');
  });

  test.each([
    ['their default names', ''],
    ['one name', `core.setCacheNameDetails({suffix: 'both'})`],
  ])('two scopes with %s leave each other alone', async (_, before) => {
    const extra = {
      before,
      options: { keepReleases: 0 },
      after: 'precaching.cleanupOutdatedCaches()',
    };
    const site = await open({ worker: release(['/root.1.js', '/shared.js'], extra) });
    const deployApp = (manifest) => site.deploy(release(manifest, extra), { path: '/app/sw.js' });
    const all = async () =>
      Object.values(await site.stored())
        .flatMap(Object.keys)
        .sort();
    await deployApp(['/app/a.1.js', '/shared.js']);
    await site.deploy(release(['/root.2.js'], extra));
    expect(await all()).toEqual(['/app/a.1.js', '/root.2.js', '/shared.js']);
    await deployApp(['/app/a.2.js']);
    expect(await all()).toEqual(['/app/a.2.js', '/root.2.js']);
  });

  test('two controllers can fill one cache', async () => {
    const after = `new precaching.PrecacheController().precache(['/second.js'], {keepReleases: 0})`;
    const site = await open({
      worker: release(['/first.js'], { after, options: { keepReleases: 0 } }),
    });
    expect(await keys(site)).toEqual(['/first.js', '/second.js']);
  });

  test("cleanupOutdatedCaches deletes this scope's old precaches and nothing else", async () => {
    const site = await open();
    const kept = [
      cacheName(site, '/app/'),
      `pages-${site.origin}/`,
      `in-precache-use-${site.origin}/`,
    ];
    const names = [...kept, `workbox-precache-${site.origin}/`];
    await site.evaluate((names) => Promise.all(names.map((name) => caches.open(name))), names);
    const after = `
      precaching.cleanupOutdatedCaches();
      new precaching.PrecacheController({cacheName: '${kept[2]}'})`;
    await site.deploy(version(1, { after }));
    expect((await site.evaluate(() => caches.keys())).sort()).toEqual(
      [...kept, cacheName(site)].sort(),
    );
  });

  test('version 1 of the stored format is read', async () => {
    const site = await open({
      worker: `self.onfetch = (event) => event.respondWith(new Response(event.clientId))`,
    });
    const fixture = readFileSync('test/fixtures/precache-v1.json', 'utf8')
      .replaceAll('{origin}', site.origin)
      .replaceAll('{client}', await site.text('/id'));
    await site.evaluate(async ({ database, cacheName, entries, ledger }) => {
      const cache = await caches.open(cacheName);
      for (const [key, body] of Object.entries(entries)) await cache.put(key, new Response(body));
      const opening = indexedDB.open(database.name, database.version);
      opening.onupgradeneeded = () =>
        opening.result.createObjectStore(database.store).put(ledger, cacheName);
      await new Promise((resolve) => (opening.onsuccess = resolve));
      opening.result.close();
    }, JSON.parse(fixture));
    await site.deploy(release([{ url: '/app.js', revision: '2' }]));
    expect(await keys(site)).toEqual(['/app.js@2', '/chunk.1.js', '/chunk.2.js']);
    site.down();
    expect(await site.text('/app.js')).toBe('app 2');
    expect(await site.text('/chunk.1.js')).toBe('chunk 1');
  });
});
