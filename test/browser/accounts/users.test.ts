// Two people share a browser, with sessions in real cookies.
import firstUser from '../../fixtures/user-v1.json';
import { gate, inEachBrowser, until } from '../../rig';
import { FIRST_OFFLINE_PAUSE_MS } from '../../../packages/plugins/src/background-sync/limits';
import { html, sessionCookie, userOf, windowScript } from './support';

const worker = (more = '') => `
  import { clearRuntimeCaches, useAccounts } from '@switchyard/core';
  import { fromCache, fromNetwork, Pipeline, toCache } from '@switchyard/pipeline';
  import { BackgroundSyncPlugin, ExpirationPlugin, Queue } from '@switchyard/plugins';
  import { registerRoute } from '@switchyard/routing';
  import { CacheFirst, NetworkFirst, NetworkOnly, StaleWhileRevalidate } from '@switchyard/strategies';
  useAccounts();
  const sync = new BackgroundSyncPlugin('writes', { forceSyncFallback: true });
  Object.assign(self, { clearRuntimeCaches, queue: sync.queue });
  const plugins = [new ExpirationPlugin({ maxEntries: 50 })];
  registerRoute(/\\/api\\//, new NetworkOnly({ plugins: [sync] }), 'POST');
  registerRoute(/\\/api\\//, new NetworkFirst({ cacheName: 'api', plugins }));
  registerRoute(/\\/first/, new CacheFirst({ cacheName: 'first' }));
  registerRoute(/\\/stale/, new StaleWhileRevalidate({ cacheName: 'stale' }));
  registerRoute(/\\/team/, new CacheFirst({ cacheName: 'team', partition: 'red' }));
  registerRoute(/\\/steps/, new Pipeline().add(fromNetwork(), fromCache(), toCache('steps')));
  registerRoute(/\\/public/, new CacheFirst({ cacheName: 'public', partition: false }));
  ${more}`;

/** Chromium's HTTP cache makes a request wait for an identical one. */
const unqueued = { cache: 'no-store' };

const allRecords = async () => {
  const records = [];
  const resultOf = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  for (const { name } of await indexedDB.databases()) {
    const database = await resultOf(indexedDB.open(name));
    for (const store of database.objectStoreNames)
      records.push(...(await resultOf(database.transaction(store).objectStore(store).getAll())));
    database.close();
  }
  return JSON.stringify(records);
};

function accountsSuite(open) {
  return async function openApp(source = worker(), routes = {}) {
    const script = await windowScript();
    const site = await open({
      worker: source ?? undefined,
      routes: {
        '/': html('<script src="/window.js"></script>'),
        '/window.js': script,
        '/session': (request) => ({ headers: sessionCookie(request, request.query.get('as')) }),
        '*': userOf,
        ...routes,
      },
    });
    const setUser = (id, tab = site) => tab.evaluate((id) => self.setUser(id), id);
    return {
      ...site,
      setUser,
      async signIn(user) {
        await site.fetch(`/session?as=${user}`);
        await setUser(user);
      },
      async signOut() {
        await setUser(null);
        await site.fetch('/session?as=');
      },
      async readAll(urls, init) {
        const bodies = [];
        for (const url of urls) bodies.push(await site.text(url, init));
        await site.idle();
        return bodies;
      },
      post: (body) => site.fetch('/api/write', { method: 'POST', body }),
      writes: () =>
        site.requests
          .filter(({ method }) => method === 'POST')
          .map((request) => `${request.body} as ${userOf(request)}`),
    };
  };
}

inEachBrowser(({ open }) => {
  const openApp = accountsSuite(open);

  test("after setUser, every kind of cache answers with that user's entries alone", async () => {
    const site = await openApp();
    const urls = ['/api/me', '/first', '/stale', '/team', '/steps'];
    const all = (body) => urls.map(() => body);
    const offline = async () => {
      site.down();
      const bodies = [
        ...(await site.readAll(urls)),
        await site.text('/first/file', { mode: 'no-cors' }),
      ];
      site.up();
      return bodies;
    };
    // Before the first call, the cookie is all that there is.
    await site.fetch('/session?as=zoe');
    await site.readAll([...urls, '/first/file', '/public']);
    expect(await offline()).toEqual([...all('zoe'), 'zoe']);

    await site.signIn('ann');
    expect(await offline()).toEqual([...all(null), null]);
    expect(await site.readAll(urls)).toEqual(all('ann'));
    await site.readAll(['/first/file'], { mode: 'no-cors' });
    expect(await offline()).toEqual([...all('ann'), 'ann']);

    await site.signOut();
    expect(await offline()).toEqual([...all(null), null]);
    await site.signIn('bob');
    expect(await offline()).toEqual([...all(null), null]);

    // From another tab, and offline.
    const tab = await site.openTab();
    site.down();
    await site.setUser('ann', tab);
    expect(await site.text('/public')).toBe('zoe');
    expect(await offline()).toEqual([...all('ann'), 'ann']);
  });

  test('a page that is cached between a sign-in and setUser is not shown to a later visitor', async () => {
    const site = await openApp();
    await site.signOut();
    await site.fetch('/session?as=ann');
    expect(await site.navigate('/api/dashboard')).toBe('ann');
    await site.idle();
    site.down();
    await site.setUser(null);
    expect(await site.text('/api/dashboard')).toBe('ann');
    await site.setUser('ann');
    await site.setUser(null);
    expect(await site.text('/api/dashboard')).toBeNull();
  });

  test('a response or a failure on its way belongs to the user who asked', async () => {
    const held = gate();
    const site = await openApp(worker(), {
      '/first': (request) => (request.hit > 1 ? userOf(request) : held.then(() => userOf(request))),
      '/api/slow': (request) => held.then(() => userOf(request)),
      '/api/write': (request, response) =>
        request.hit > 1 ? 'ok' : held.then(() => void response.destroy()),
    });
    await site.signIn('ann');
    const answers = Promise.all([
      site.text('/api/slow'),
      site.text('/first', unqueued),
      site.post('note'),
    ]);
    await until(() => ['/api/slow', '/first', '/api/write'].every(site.hits));
    await site.signIn('bob');
    expect(await site.text('/first', unqueued)).toBe('bob');
    held.open();
    expect(await answers).toEqual(['ann', 'ann', { error: 'TypeError' }]);
    await site.idle();
    site.down();
    const state = async () => [
      await site.text('/api/slow'),
      await site.inWorker(() => queue.size()),
    ];
    expect(await state()).toEqual([null, 0]);
    await site.setUser('ann');
    expect(await state()).toEqual(['ann', 1]);
  });

  test("a queued write waits for its user, holds up nobody else's, and the page is told the number", async () => {
    const site = await openApp();
    const listen = () =>
      site.evaluate(async () => {
        self.sizes = [];
        self.wb = new Workbox('/sw.js');
        wb.addEventListener('queuechange', ({ payload }) =>
          sizes.push(`${payload.queueName} ${payload.size}`),
        );
        await wb.register();
        return wb.getQueueSize('writes');
      });
    const heard = async (...sizes) => {
      await until(
        () => site.evaluate((count) => self.sizes.length >= count, sizes.length),
        `the sizes ${sizes}`,
      );
      expect(await site.evaluate(() => self.sizes.splice(0))).toEqual(
        sizes.map((size) => `writes ${size}`),
      );
    };
    site.down();
    // From before the first call, so it becomes the first user's.
    await site.post('early');
    await site.setUser('ann');
    await site.post('a');
    await site.idle();
    expect(await listen()).toBe(2);
    await heard(2);
    await site.setUser(null);
    await heard(0);
    await site.setUser('bob');
    await site.post('b');
    await heard(1);
    await site.setUser(null);
    await heard(0);
    await site.idle();

    site.up();
    await site.signIn('bob');
    await heard(1, 0);
    await site.signOut();
    await site.inWorker(() => queue.replayRequests());
    expect(site.writes()).toEqual(['b as bob']);
    await site.signIn('ann');
    await heard(2, 1, 0);
    expect(site.writes()).toEqual(['b as bob', 'early as ann', 'a as ann']);
  });

  test('a replay that a sign-out overtakes sends nothing more, and a put-back keeps its owner', async () => {
    const site = await openApp(
      worker(`
        self.pause = () => self.isHeld && new Promise((resolve) => (self.resume = resolve));
        self.built = new Queue('built', { forceSyncFallback: true, requestWillReplay: async ({ request }) => (await pause(), request) });
        self.own = new Queue('own', { forceSyncFallback: true, async onSync({ queue }) {
          const entry = self.isHeld && await queue.shiftRequest();
          if (!entry) return;
          await pause();
          await queue.unshiftRequest({ ...entry, request: new Request('/api/changed', { method: 'POST' }) });
        } });`),
    );
    await site.setUser('first');
    for (const name of ['built', 'own']) {
      await site.signIn('ann');
      await site.idle();
      await site.inWorker(async (name) => {
        Object.assign(self, { isHeld: true, resume: undefined });
        await self[name].pushRequest({ request: new Request('/api/write', { method: 'POST' }) });
        self.running = self[name].resume();
      }, name);
      await until(() => site.inWorker(() => !!self.resume));
      await site.signIn('bob');
      const size = await site.inWorker(async (name) => {
        self.isHeld = false;
        resume();
        await running;
        return self[name].size();
      }, name);
      expect([size, site.writes()]).toEqual([0, []]);
      site.down();
      await site.setUser('ann');
      expect(await site.inWorker((name) => self[name].size(), name)).toBe(1);
      await site.inWorker((name) => self[name].clear(), name);
      await site.idle();
      site.up();
    }
  });

  test("erasing deletes one user's entries or everyone's, and leaves no URL in IndexedDB", async () => {
    const site = await openApp();
    const recorded = (text) =>
      until(async () => (await site.evaluate(allRecords)).includes(text), text);
    for (const user of ['ann', 'bob']) {
      await site.signIn(user);
      await site.readAll([`/api/search?q=${user}-private`, `/team/${user}`]);
      await recorded(`${user}-private`);
      site.down();
      await site.post(user);
      await site.setUser(null);
      await site.idle();
      site.up();
    }
    site.down();
    const erase = (...args) => site.evaluate((...args) => eraseUser(...args), ...args);
    const queued = async (user) => (await site.setUser(user), site.inWorker(() => queue.size()));
    expect([await erase('ann'), await queued('ann')]).toEqual([true, 1]);
    expect([
      await erase('ann', { deleteQueue: true }),
      await queued('ann'),
      await queued('bob'),
    ]).toEqual([true, 0, 1]);
    expect(await site.stored()).toEqual({
      api: { '/api/search?q=bob-private': 'bob' },
      team: { '/team/bob': 'bob' },
    });
    expect(await site.evaluate(allRecords)).not.toContain('ann-private');
    await recorded('bob-private');

    // With a hit that has been noted and not saved yet, and a record that Workbox left.
    await site.evaluate(
      () =>
        new Promise((resolve) => {
          const opening = indexedDB.open('workbox-expiration');
          opening.onupgradeneeded = () =>
            opening.result
              .createObjectStore('cache-entries', { keyPath: 'id' })
              .put({ id: 'first|/old-private', cacheName: 'first', url: '/old-private' });
          opening.onsuccess = () => resolve(opening.result.close());
        }),
    );
    expect(await site.text('/api/search?q=bob-private')).toBe('bob');
    await site.inWorker(async () => {
      await clearRuntimeCaches();
      await caches.open('api');
    });
    await site.idle();
    expect(await site.evaluate(allRecords)).not.toContain('private');
  });

  test('setUser works with no worker, with one that knows nothing of it, and before the right one', async () => {
    const site = await openApp(null);
    const refusals = await site.evaluate(() =>
      Promise.all([undefined, '', NaN, {}].map((id) => setUser(id).catch(({ name }) => name))),
    );
    expect(refusals).toEqual(Array(4).fill('TypeError'));
    await site.signIn('zoe');
    expect(await site.evaluate(() => eraseUser('zoe'))).toBe(false);
    await site.deploy('');
    // No timer of the page's fires, so the call has waited for none.
    await site.evaluate(() => void (self.setTimeout = self.setInterval = () => 0));
    await site.signIn('ann');
    await site.goto('/');
    await site.deploy(worker());
    await site.goto('/');
    await site.readAll(['/api/me']);
    site.down();
    // Calls take effect in their order, and a number is the same user as its text.
    await site.evaluate(() => Promise.all([setUser('ann'), setUser(7)]));
    expect(await site.text('/api/me')).toBeNull();
    await site.evaluate(() => Promise.all([setUser('7'), setUser('ann')]));
    expect(await site.text('/api/me')).toBe('ann');
  });

  test('a user saved in version 1 of the format is read, even past a worker that does not let go', async () => {
    const site = await openApp(null);
    await site.setUser('somebody');
    await site.evaluate(
      (user) =>
        new Promise((resolve) => {
          indexedDB.open('switchyard-user').onsuccess = ({ target: { result } }) => {
            const transaction = result.transaction('users', 'readwrite');
            transaction.objectStore('users').put(user, 'current');
            transaction.oncomplete = () => resolve(result.close());
          };
        }),
      firstUser,
    );
    await site.deploy(`self.BroadcastChannel = class {}; ${worker()}`);
    await site.goto('/');
    await site.readAll(['/api/me']);
    site.down();
    await site.setUser('bob');
    expect(await site.text('/api/me')).toBeNull();
    await site.setUser('ann');
    expect(await site.text('/api/me')).toBe('guest');
  });

  test('writes during an outage lengthen no pause, and go once the page is online or a request succeeds', async () => {
    const site = await openApp(
      `const delays = (self.delays = []);
      const { setTimeout: set } = self;
      // The queue's own timers never fire.
      self.setTimeout = (run, ms) => (String(run).includes('resume') ? (delays.push(ms), set(() => {}, 1e9)) : set(run, ms));` +
        worker(`
        const notes = new Queue('notes');
        registerRoute(/notes/, async ({ request, event }) => {
          await notes.pushRequest({ request });
          event.waitUntil(notes.resume());
          return new Response(null, { status: 202 });
        }, 'POST');`),
    );
    await site.evaluate(() => new Workbox('/sw.js').register());
    const triggers = [
      () => site.evaluate(() => dispatchEvent(new Event('online'))),
      () => site.text('/api/me'),
    ];
    for (const [round, trigger] of triggers.entries()) {
      site.down();
      for (let n = 0; n < 8; n++) await site.fetch('/notes', { method: 'POST', body: `${n}` });
      await site.idle();
      // A slow machine may see one pause end, but eight writes do not double it eight times.
      expect(Math.max(...(await site.inWorker(() => delays)))).toBeLessThan(
        FIRST_OFFLINE_PAUSE_MS * 3,
      );
      site.up();
      await trigger();
      await until(() => site.hits('/notes') === 8 * (round + 1), 'all eight writes');
      await site.idle();
    }
  });
});

inEachBrowser(
  ({ open }) => {
    test('the user is remembered when the worker stops, and can change while it is stopped', async () => {
      const site = await accountsSuite(open)();
      const stop = async () => {
        site.up();
        // Automated WebKit forgets a cache that no page has opened when the worker stops.
        await site.stored();
        await site.stopWorker();
        site.down();
      };
      await site.signIn('ann');
      await site.readAll(['/api/me']);
      await stop();
      expect(await site.text('/api/me')).toBe('ann');
      await site.idle();
      await stop();
      await site.setUser('bob');
      expect(await site.text('/api/me')).toBeNull();
    });
  },
  { stoppable: true },
);
