import { inEachBrowser } from '../../rig';
import { keys, release } from './release';

// Reads of the list wait for `self.go()`, so that all of a test's requests meet a worker that lacks it.
const before = `
  self.opened = 0;
  self.isHeld = false;
  const held = new Promise((resolve) => (self.go = resolve));
  const { open } = indexedDB;
  indexedDB.open = (...args) => {
    self.opened++;
    const opening = open.apply(indexedDB, args);
    if (!self.isHeld) return opening;
    return Object.defineProperty(opening, 'onsuccess', {
      set: (listener) => opening.addEventListener('success', () => held.then(listener)),
    });
  };
  self.events = [];
  self.addEventListener('fetch', (event) => self.events.push(event.request.url))`;

const after = `
  routing.registerRoute(/routed|v7/, ({event}) => new Response('route ' + !!event.clientId));
  routing.setCatchHandler(() => new Response('caught'));
  self.addEventListener('fetch', (event) => {
    if (event.request.url.includes('listened')) event.respondWith(new Response('listener'));
  })`;

const version = (n, more = '') =>
  release([{ url: '/', revision: '1' }, `/v${n}/chunk.js`, `/img/logo.${n}.png`], {
    before: `${before}; ${more}`,
    after,
  });

async function restart(site) {
  // Automated WebKit forgets a cache that no page has opened when the worker stops.
  expect(await keys(site)).toContain('/v1/chunk.js');
  await site.stopWorker();
}

inEachBrowser(
  ({ open }) => {
    test('a fresh worker serves the last release offline, and passes other requests on', async () => {
      const site = await open({ worker: version(1) });
      await site.deploy(version(2));
      await restart(site);
      site.down();
      const outcome = await site.evaluate(async () => {
        const get = (url) =>
          fetch(url).then(
            (response) => response.text(),
            () => 'network error',
          );
        // One visit to the worker, since Firefox stops it between the test's steps.
        const ask = (rigCall) =>
          new Promise((resolve) => {
            const { port1, port2 } = new MessageChannel();
            port1.onmessage = ({ data }) => resolve(JSON.parse(data).value);
            navigator.serviceWorker.controller.postMessage({ rigCall }, [port2]);
          });
        // The third and fourth look like chunks, and are of no release.
        const urls = [
          '/v1/chunk.js',
          '/img/logo.1.png',
          '/v7/chunk.js',
          '/v8/chunk.js',
          '/routed.js',
          '/listened.js',
          '/other.js',
        ];
        const ended = ask('new Promise((resolve) => (self.end = resolve))');
        const current = [await get('/v2/chunk.js'), await get('/api/routed'), await get('/api/x')];
        const openedBefore = await ask('self.isHeld = true, self.events = [], self.opened');
        const answers = Promise.all(urls.map(get));
        while ((await ask('self.events.length')) < urls.length);
        await ask('self.go()');
        const fresh = await answers;
        const later = await Promise.all(urls.map(get));
        const events = await ask('self.events.length');
        const opened = await ask('self.end(), self.opened');
        await ended;
        return { current, openedBefore, fresh, later, opened, events };
      });
      const answers = [
        '/v1/chunk.js 1',
        '/img/logo.1.png 1',
        'route true',
        'network error',
        'route true',
        'listener',
        'network error',
      ];
      expect(outcome).toEqual({
        current: ['/v2/chunk.js 1', 'route true', 'network error'],
        openedBefore: 0,
        fresh: answers,
        later: answers,
        opened: 1,
        events: 2 * answers.length,
      });
    });

    test('it finds hashed files without IndexedDB too, and leaves the rest to the server', async () => {
      const broken = `indexedDB.open = () => { throw new DOMException('', 'UnknownError'); }`;
      const site = await open({ worker: version(1) });
      await site.deploy(version(2, broken));
      await restart(site);
      expect(await site.text('/other.js')).toBe('/other.js 1');
      expect(await site.text('/v1/chunk.js')).toBe('/v1/chunk.js 1');
    });
  },
  { stoppable: true },
);
