import { holdTimers, until } from '../../rig';

export const html = (body) => ({
  headers: { 'content-type': 'text/html' },
  body: `<!doctype html><link rel="icon" href="data:,"><body>${body}`,
});

export const imports = `
  import { ExpirationPlugin, Queue } from '@switchyard/plugins';
  import { precacheAndRoute } from '@switchyard/precaching';
  import * as routing from '@switchyard/routing';
  import { CacheFirst, CacheOnly, NetworkOnly } from '@switchyard/strategies';
  const { ExpressRoute, registerRoute, removeWorker, useKillSwitch, useStaticRouting } = routing;`;

/** The kill switch skips a step that takes some seconds, as sound storage can on a busy machine. */
export const unhurried = holdTimers(3000, 10_000);

/** Keeps the first copy of a page for ever, and has every kind of cache and record. */
export const caching = ({ first = '', last = 'useKillSwitch();', prefix = '' } = {}) => `${imports}
  ${unhurried}
  ${first}
  precacheAndRoute([{ url: 'app.1.js', revision: null }]);
  registerRoute(/page/, new CacheFirst({ cacheName: '${prefix}pages' }));
  registerRoute(/image/, new CacheFirst({
    cacheName: '${prefix}images', plugins: [new ExpirationPlugin({ maxEntries: 5 })] }));
  registerRoute(/shared/, new CacheFirst({ cacheName: 'shared' }));
  registerRoute(/file/, new CacheFirst());
  self.queue = new Queue('writes', { onSync() {} });
  ${last}`;

/** The reloads, which follow the unregistering, keep their limit: in Firefox one may never settle. */
export const replacement = (options = '') => `${imports}
  ${unhurried}
  const { unregister } = ServiceWorkerRegistration.prototype;
  ServiceWorkerRegistration.prototype.unregister = function () {
    return unregister.call(this).finally(() => heldDelays.clear());
  };
  removeWorker(${options});`;

/** What the origin holds, with the origin left out of the names. */
export const inventory = (tab) =>
  tab.evaluate(async () => {
    const tidy = (names) => names.map((name) => name.replace(origin, '')).sort();
    return {
      scopes: tidy((await navigator.serviceWorker.getRegistrations()).map(({ scope }) => scope)),
      caches: tidy(await caches.keys()),
      databases: tidy((await indexedDB.databases()).map(({ name }) => name)).filter((name) =>
        name.startsWith('switchyard-'),
      ),
    };
  });

export const onlyTheQueue = { scopes: [], caches: [], databases: ['switchyard-queue:/'] };

export const view = (tab) =>
  tab.evaluate(() => ({
    text: document.body.firstChild?.textContent,
    url: location.href.replace(origin, ''),
    isControlled: Boolean(navigator.serviceWorker.controller),
  }));

/** Waits for a tab that is about to be reloaded to show `text`. */
export const shows = (tab, text) =>
  until(async () => (await view(tab).catch(() => ({}))).text === text, `the page "${text}"`);

/** Fills the storage of the worker that controls `site`'s tab. */
export async function fill(site, base = '/') {
  for (const name of ['page', 'image', 'file']) await site.text(base + name);
  await site.inWorker(() =>
    queue.pushRequest({ request: new Request('write', { method: 'POST', body: 'a' }) }),
  );
  await site.idle();
}

/** Waits for `check` to hold in a tab that may be in the middle of a navigation. */
export const comesTo = (tab, check, ...args) =>
  until(() => tab.evaluate(check, ...args).catch(() => false), String(check));

/** Loads `url` by the page's own script, as a link on the site would. */
export const follow = (tab, url) =>
  tab.evaluate((url) => void setTimeout(() => (location.href = url)), url);
