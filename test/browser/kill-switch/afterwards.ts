import { bundle, gate, holdTimers, until } from '../../rig';
import { probeSource } from '../../rig/probe';
import {
  caching,
  comesTo,
  fill,
  html,
  imports,
  inventory,
  onlyTheQueue,
  unhurried,
} from './support';

/** An offline app, with one cache that its own install listener fills. */
const app = (revision = '1', more = '') => `${imports} ${unhurried}
  useKillSwitch({ also: ['warm'] });
  precacheAndRoute([{ url: '/shell', revision: '${revision}' }]);
  self.addEventListener('install', (event) =>
    event.waitUntil(caches.open('warm').then((cache) => cache.add('/warm'))));
  ${more}`;

const register = (tab) =>
  tab.evaluate(() => navigator.serviceWorker.register('/sw.js').then(() => {}));

/** Waits for a registration that is active and has no mark of the kill switch on it. */
const isWorking = (tab, header = 'true') =>
  comesTo(
    tab,
    async (header) => {
      const registration = await navigator.serviceWorker.ready;
      const { headerValue } = await registration.navigationPreload.getState();
      return headerValue === header && registration.active.state === 'activated';
    },
    header,
  );

async function offlineShell(site) {
  site.down();
  const text = await site.navigate('/shell');
  site.up();
  return text;
}

/** The site's first tab stays open under the removed worker. Gives the tab that took the link. */
async function remove(site) {
  const tab = await site.openTab('/?kill-sw=true');
  expect((await inventory(tab)).caches).toEqual([]);
  return tab;
}

export function afterwards({ open, engine }) {
  const openApp = (more) => open({ worker: app('1', more), routes: { '/shell': html('one') } });

  test('registering again installs again, while another tab is open', async () => {
    const site = await openApp(`useStaticRouting(); routing.enableNavigationPreload('own');`);
    const tab = await remove(site);
    await register(tab);
    await isWorking(tab, 'own');
    expect(await offlineShell(site)).toBe('one');
    expect((await inventory(tab)).caches).toContain('warm');
  });

  // Only Chromium revives a registration. Firefox starts no removed worker, and WebKit stops none that has a tab.
  if (engine !== 'chromium') return;

  test('a sweep that was due does not bring back its database', async () => {
    const site = await open({ worker: caching() });
    await fill(site);
    await site.inWorker(() => {
      // Every timer that a hit starts.
      self.heldDelays = { has: (ms) => ms > 0 };
    });
    await site.text('/image');
    await until(() => site.inWorker(() => rig.open > 0));
    await remove(site);
    await site.inWorker(() => {
      self.heldDelays = new Set();
      runHeldTimers();
    });
    await site.idle();
    expect(await inventory(site)).toEqual(onlyTheQueue);
  });

  test('a sweep that has just found its cache does not bring it back', async () => {
    const site = await open({ worker: caching() });
    await fill(site);
    await site.inWorker(() => {
      const { has, delete: remove } = CacheStorage.prototype;
      caches.has = async (name) => {
        const found = await has.call(caches, name);
        if (name === 'images') await new Promise((resolve) => (self.goOn = resolve));
        return found;
      };
      caches.delete = (name) =>
        remove.call(caches, name).finally(() => name === 'images' && goOn());
    });
    await site.text('/image');
    await until(() => site.inWorker(() => !!self.goOn));
    await remove(site);
    await site.idle();
    expect(await inventory(site)).toEqual(onlyTheQueue);
  });

  test('registering again installs again, with no other tab', async () => {
    const site = await openApp();
    site.route('/start', html(`<script>navigator.serviceWorker.register('/sw.js')</script>`));
    await site.goto('/start?kill-sw=true');
    await isWorking(site);
    expect(site.hits('/shell')).toBe(2);
    expect(await offlineShell(site)).toBe('one');
  });

  test('a worker that was revived while stopped installs at the next visit', async () => {
    const site = await openApp('useStaticRouting();');
    const tab = await remove(site);
    await site.stopWorker();
    await register(tab);
    await tab.goto('/shell');
    await isWorking(tab);
    expect(await offlineShell(site)).toBe('one');
  });

  test('if that install fails, the next register() tries again', async () => {
    const site = await openApp();
    const tab = await remove(site);
    site.route('/warm', { status: 404 });
    await register(tab);
    await comesTo(tab, async () => !(await navigator.serviceWorker.getRegistration()));
    site.route('/warm', 'warm');
    await register(tab);
    await isWorking(tab);
    expect(await offlineShell(site)).toBe('one');
  });

  test.each(['before', 'after'])(
    'a release that the browser finds %s the link takes over, with its files',
    async (when) => {
      const site = await openApp();
      site.route('/shell', html('two'));
      if (when === 'before') await site.deploy(app('2'), { takeOver: false });
      else site.route('/sw.js', probeSource + (await bundle(app('2'))));
      const tab = await remove(site);
      await register(tab);
      await isWorking(tab);
      expect(await offlineShell(site)).toBe('two');
      const keys = await tab.evaluate(async () => {
        const cache = await caches.open(`workbox-precache-v2-${origin}/`);
        return (await cache.keys()).map(({ url }) => url.split('=').pop());
      });
      expect(keys).toEqual(['2']);
    },
  );

  test('a release that was installing stores nothing more', async () => {
    const held = gate();
    const worker = (files) =>
      `${imports} ${holdTimers(10_000)} useKillSwitch(); precacheAndRoute(${files});`;
    const site = await open({ worker: worker(`['/a.js']`), routes: { '/b.js': () => held } });
    const deploying = site.deploy(worker(`['/a.js', '/b.js']`), { takeOver: false });
    await until(() => site.hits('/b.js'));
    await remove(site);
    held.open('b');
    expect(await deploying).toBe('redundant');
    expect(await inventory(site)).toEqual({ scopes: [], caches: [], databases: [] });
  });

  test('a removed worker that is started again for an open tab stores nothing', async () => {
    const site = await open({ worker: caching() });
    await fill(site);
    await remove(site);
    await site.stopWorker();
    const texts = await site.evaluate(() =>
      Promise.all(['/image', '/page', '/app.1.js'].map(async (url) => (await fetch(url)).text())),
    );
    expect(texts).toEqual(['/image 2', '/page 2', '/app.1.js 2']);
    await site.idle();
    expect(await inventory(site)).toEqual(onlyTheQueue);
  });
}
