import { bundle, inEachBrowser, until } from '../../rig';

/** Counts the tab's loads, and defines `start`, which registers and logs every event. */
function pageScript(library) {
  sessionStorage.loads = Number(sessionStorage.loads ?? 0) + 1;
  self.library = library;
  self.log = [];
  self.reports = [];
  self.start = async (options = { updateOnReload: location.search === '?reload' }) => {
    self.wb = new library.Workbox('/sw.js', options);
    for (const type of 'installed waiting activating activated controlling redundant'.split(' ')) {
      wb.addEventListener(type, (event) => {
        const flags = ['isUpdate', 'isExternal', 'wasWaitingBeforeRegister'];
        const set = flags.filter((flag) => event[flag] !== undefined);
        log.push([type, ...set.map((flag) => `${flag}=${event[flag]}`)].join(' '));
      });
    }
    for (const type of 'message precacheprogress precachefailed cacheupdated queuefailed'.split(
      ' ',
    ))
      wb.addEventListener(type, ({ data, payload }) => reports.push([type, payload ?? data]));
    if (location.search === '?auto') {
      for (const type of ['installed', 'waiting'])
        wb.addEventListener(type, async () => log.push(`applied=${await wb.applyUpdate()}`));
    }
    self.registration = await wb.register();
  };
  if (location.search) self.started = start();
}

const html = (body) => ({
  headers: { 'content-type': 'text/html' },
  body: `<!doctype html><link rel="icon" href="data:,">${body}`,
});

const release = (number, extra = '') => `
  addEventListener('activate', (event) => event.waitUntil(clients.claim()));
  addEventListener('message', ({ data, ports, source }) => {
    if (data.type === 'SKIP_WAITING') skipWaiting();
    if (data === 'release') ports[0].postMessage(${number});
    if (data === 'greet') source.postMessage('hello from ${number}');
  });
  ${extra}`;

const scripts = {};
beforeAll(async () => {
  for (const name of ['@switchyard/window', 'workbox-window'])
    scripts[name] = await bundle(`import * as library from '${name}'; (${pageScript})(library);`);
});

const hears = (tab, type, times = 1) =>
  until(
    async () =>
      (await tab.evaluate(() => log)).filter((line) => line.startsWith(type)).length >= times,
    `${type} ${times} times`,
  );

/** The tab's loads once it has registered, or nothing while it is between two pages. */
const loadsOf = (tab) =>
  tab.evaluate(async () => (await started, Number(sessionStorage.loads))).catch(() => undefined);
const hasLoaded = (tab, times) => until(async () => (await loadsOf(tab)) >= times, `load ${times}`);

inEachBrowser(({ open }) => {
  async function openApp(path = '/app?start', { library = '@switchyard/window', routes } = {}) {
    const site = await open({
      routes: {
        '/app': html('<script src="/page.js"></script>'),
        '/page.js': scripts[library],
        '/sw.js': release(1),
        ...routes,
      },
    });
    await site.goto(path);
    await site.evaluate(() => self.started);
    /** An update joins a check that is under way, which may have the old script. */
    site.publish = async (source, tab = site) => {
      site.route('/sw.js', source);
      await tab.evaluate(async () => {
        const { waiting } = registration;
        await wb.update();
        if (!registration.installing && registration.waiting === waiting) await wb.update();
      });
    };
    return site;
  }

  test("the events of an install and of updates are workbox-window's", async () => {
    async function story(library) {
      const site = await openApp('/app?start', { library });
      const logs = [];
      const endPage = async () => logs.push((await site.evaluate(() => log)).sort());
      const update = async (number) => {
        await site.publish(release(number));
        await hears(site, 'waiting');
      };
      const load = async () => {
        await site.goto('/app?start');
        await site.evaluate(() => started);
      };
      await hears(site, 'activated');
      await hears(site, 'controlling');
      logs.push(await site.evaluate(async () => (await wb.active) === (await wb.controlling)));
      await update(2);
      await site.evaluate(() => wb.messageSkipWaiting());
      await hears(site, 'activated', 2);
      await endPage();

      await load();
      await update(3);
      logs.push(await site.evaluate(() => wb.messageSW('release')));
      await endPage();

      await load();
      await hears(site, 'waiting');
      await endPage();
      await site.evaluate(() => wb.messageSkipWaiting());
      await hears(site, 'controlling');
      logs.push(await site.evaluate(() => log.find((line) => line.startsWith('controlling'))));
      return logs;
    }
    const ours = await story('@switchyard/window');
    // One worker replaced another, on a page that had none at first. workbox-window calls that no update.
    const replaced = ours[1].indexOf('controlling isUpdate=true isExternal=true');
    expect(replaced).not.toBe(-1);
    ours[1][replaced] = 'controlling isUpdate=false isExternal=true';
    expect(ours).toEqual(await story('workbox-window'));
    expect(ours.flat()).toContain('waiting wasWaitingBeforeRegister=true');
  });

  test('an open tab hears of every update, and talks to the worker that is there', async () => {
    const site = await openApp();
    await hears(site, 'activated');
    for (const number of [2, 3, 4]) {
      await site.publish(release(number));
      await hears(site, 'waiting', number - 1);
      await site.evaluate(() => wb.messageSkipWaiting());
      await hears(site, 'activated', number);
      expect(await site.evaluate(() => wb.messageSW('release'))).toBe(number);
    }
    await site.evaluate(() => void wb.messageSW('greet'));
    await until(() => site.evaluate(() => reports.length));
    expect(await site.evaluate(() => reports)).toEqual([['message', 'hello from 4']]);
    expect(await loadsOf(site)).toBe(1);

    const outcomes = await site.evaluate(async () => [
      await wb.messageSW('release', { timeoutSeconds: Infinity }),
      await library
        .messageSW(registration.active, 'no reply', { timeoutSeconds: 0.05 })
        .catch((error) => error.name),
    ]);
    expect(outcomes).toEqual([4, 'TimeoutError']);
  });

  test('updateIntervalSeconds checks on time, on coming online and on coming into view', async () => {
    const site = await openApp('/app');
    await site.evaluate(() => start({ updateIntervalSeconds: Infinity }));
    await hears(site, 'activated');
    const wakers = [
      () => dispatchEvent(new Event('online')),
      () => {
        Object.defineProperty(document, 'hidden', { value: false, configurable: true });
        document.dispatchEvent(new Event('visibilitychange'));
      },
    ];
    for (const [index, wake] of wakers.entries()) {
      site.route('/sw.js', release(index + 2));
      await site.evaluate(wake);
      await hears(site, 'waiting', index + 1);
    }

    site.route('/sw.js', { status: 503 });
    const before = site.hits('/sw.js');
    await site.evaluate(() => {
      addEventListener('unhandledrejection', () => log.push('unhandled'));
      return new library.Workbox('/sw.js', { updateIntervalSeconds: 0.1 }).register();
    });
    await until(() => site.hits('/sw.js') >= before + 2);
    site.route('/sw.js', release(4));
    await hears(site, 'waiting', 3);
    expect(await site.evaluate(() => log)).not.toContain('unhandled');
  });

  test('applyUpdate reloads each tab once for each update', async () => {
    const site = await openApp();
    await hears(site, 'activated');
    expect(await site.evaluate(() => wb.applyUpdate())).toBe(false);
    const other = await site.openTab('/app?start');
    await hasLoaded(other, 1);

    for (const [number, caller] of [
      [2, site],
      [3, other],
    ]) {
      await site.publish(release(number), caller);
      await hears(caller, 'waiting');
      await caller.evaluate(() => void setTimeout(() => [wb.applyUpdate(), wb.applyUpdate()], 50));
      for (const tab of [site, other]) {
        await hasLoaded(tab, number);
        expect(await tab.evaluate(() => wb.messageSW('release'))).toBe(number);
      }
    }
    expect([await loadsOf(site), await loadsOf(other)]).toEqual([3, 3]);
    expect(site.hits('/app')).toBe(6);
  });

  test('applyUpdate reloads a tab whose update another tab has activated', async () => {
    const site = await openApp();
    await hears(site, 'activated');
    const other = await site.openTab('/app?start');
    await hasLoaded(other, 1);
    await site.publish(release(2));
    await hears(other, 'waiting');
    await other.evaluate(() => wb.messageSkipWaiting());
    await hears(site, 'activated', 2);
    await site.evaluate(() => void setTimeout(() => wb.applyUpdate(), 50));
    await hasLoaded(site, 2);
    expect(await site.evaluate(() => wb.applyUpdate())).toBe(false);
    expect(await loadsOf(other)).toBe(1);
  });

  test('applyUpdate gives false for a worker that does not take over', async () => {
    const site = await openApp();
    await hears(site, 'activated');
    await site.publish('// It heeds no message.');
    await hears(site, 'waiting');
    const outcome = await site.evaluate(() => {
      const set = setTimeout;
      self.setTimeout = (run, ms) => set(run, ms === 10_000 ? 0 : ms);
      return wb.applyUpdate();
    });
    expect([outcome, await loadsOf(site)]).toEqual([false, 1]);
  });

  test('while the page polls a route, the update arrives or applyUpdate says that it did not', async () => {
    const slow = `addEventListener('fetch', (event) => {
      if (event.request.url.endsWith('/poll'))
        event.respondWith(new Promise((resolve) => setTimeout(resolve, 60, new Response())));
    });`;
    const site = await openApp('/app?start', { routes: { '/sw.js': release(1, slow) } });
    await hears(site, 'controlling');
    await site.publish(release(2));
    await hears(site, 'waiting');
    await site.evaluate(() => {
      setInterval(() => fetch('/poll'), 20);
      setTimeout(async () => {
        const isApplied = await wb.applyUpdate();
        sessionStorage.outcome = `applied ${isApplied}, waiting ${!!registration.waiting}`;
      }, 200);
    });
    const outcome = await until(() =>
      site.evaluate(() => sessionStorage.outcome).catch(() => undefined),
    );
    expect(['applied true, waiting false', 'applied false, waiting true']).toContain(outcome);
  });

  test('with updateOnReload, a reload takes a waiting update for its own tab, and does not loop', async () => {
    const site = await openApp('/app?reload');
    await hears(site, 'activated');
    const reload = () => site.evaluate(() => void setTimeout(() => location.reload(), 50));
    await site.publish(release(2));
    await hears(site, 'waiting');
    // A new tab is no reload.
    const other = await site.openTab('/app?reload');
    await hears(other, 'waiting');
    await reload();
    await hasLoaded(site, 3);
    expect(await site.evaluate(() => wb.messageSW('release'))).toBe(2);
    await hears(other, 'controlling');
    expect([await loadsOf(site), await loadsOf(other)]).toEqual([3, 1]);

    site.route('/sw.js', ({ hit }) => release(hit));
    await site.evaluate(() => void wb.update());
    await hears(site, 'waiting');
    await reload();
    await hasLoaded(site, 4);
    await hears(site, 'waiting');
    expect(await loadsOf(site)).toBe(4);
  });

  test('a page that applies all updates reloads neither on a first install nor in a loop', async () => {
    const site = await openApp('/app?auto');
    await hears(site, 'activated');
    expect(await site.evaluate(() => log)).toContain('applied=false');
    expect(await loadsOf(site)).toBe(1);

    site.route('/sw.js', ({ hit }) => release(hit));
    await site.evaluate(() => void wb.update());
    await hasLoaded(site, 2);
    await site.evaluate(() => wb.update());
    await hears(site, 'waiting');
    await hears(site, 'applied=false', 2);
    expect(await site.evaluate(() => log)).not.toContain('applied=true');
    expect(await loadsOf(site)).toBe(2);
  });

  test("the worker's reports become events, and another scope's do not", async () => {
    const worker = (files) =>
      bundle(`
        import { BackgroundSyncPlugin, BroadcastUpdatePlugin } from '@switchyard/plugins';
        import { precache } from '@switchyard/precaching';
        import { registerRoute } from '@switchyard/routing';
        import { NetworkOnly, StaleWhileRevalidate } from '@switchyard/strategies';
        precache(${JSON.stringify(files.map((url) => ({ url, revision: '1' })))});
        registerRoute('/news', new StaleWhileRevalidate({
          cacheName: 'news', plugins: [new BroadcastUpdatePlugin()],
        }));
        const queue = new BackgroundSyncPlugin('writes', { forceSyncFallback: true });
        registerRoute('/save', new NetworkOnly({ plugins: [queue] }), 'POST');
        ${release(1)}`);
    const site = await openApp('/app?start', {
      routes: {
        '/sw.js': await worker(['/a', '/b']),
        '/other/sw.js': await worker(['/a', '/b', '/c']),
        '/gone': { status: 404 },
        '/news': ({ hit }) => 'x'.repeat(hit),
        '/save': ({ hit }, response) => (hit === 1 ? void response.destroy() : { status: 400 }),
      },
    });
    const reported = async (type) =>
      (await site.evaluate(() => reports)).filter(([name]) => name === type).map(([, it]) => it);
    const first = (type) => until(async () => (await reported(type))[0], type);

    await hears(site, 'controlling');
    await site.evaluate(async () => {
      const other = new library.Workbox('/other/sw.js');
      await other.register();
      await other.active;
    });
    const progress = await reported('precacheprogress');
    expect(progress.at(-1)).toMatchObject({ done: 2, total: 2, scope: `${site.origin}/` });
    expect(progress.filter(({ total }) => total !== 2)).toEqual([]);

    await until(async () => (await site.text('/news'), (await reported('cacheupdated')).length));
    expect(await first('cacheupdated')).toEqual({
      cacheName: 'news',
      updatedURL: `${site.origin}/news`,
    });

    await site.fetch('/save', { method: 'POST' });
    await until(async () => {
      await site.fetch('/save', { method: 'POST' });
      return (await reported('queuefailed')).length;
    });
    expect(await first('queuefailed')).toMatchObject({ queueName: 'writes', status: 400 });

    await site.publish(await worker(['/gone']));
    expect(await first('precachefailed')).toMatchObject({
      url: `${site.origin}/gone`,
      status: 404,
      optional: false,
    });
    await hears(site, 'redundant');
    expect(await site.evaluate(() => wb.messageSW('release'))).toBe(1);
  });

  test('register gives nothing where workers are blocked, and rejects for a bad script', async () => {
    const site = await openApp('/app', {
      routes: {
        '/sw.js': html('not a script'),
        '/frame': html(`<script src="/page.js"></script><script>
          new library.Workbox('/sw.js').register().then(String, (error) => error.name)
            .then((outcome) => parent.postMessage(outcome, '*'));
        </script>`),
        '/page.js': scripts['@switchyard/window'].replace(/sessionStorage\.loads = .*/, ''),
      },
    });
    const outcomes = await site.evaluate(async () => {
      const attempt = (wb = new library.Workbox('/sw.js')) =>
        wb.register().then(String, () => 'rejected');
      const frame = Object.assign(document.createElement('iframe'), { src: '/frame' });
      frame.setAttribute('sandbox', 'allow-scripts');
      document.documentElement.append(frame);
      const { data: sandboxed } = await new Promise((resolve) => (onmessage = resolve));
      const badScript = await attempt();
      // What a browser does when the visitor has blocked the site's storage.
      const deny = () => Promise.reject(new DOMException('Denied', 'SecurityError'));
      Object.assign(navigator.serviceWorker, { register: deny, getRegistration: deny });
      const denied = await attempt();
      delete Navigator.prototype.serviceWorker;
      return { sandboxed, badScript, denied, missing: await attempt() };
    });
    expect(outcomes).toEqual({
      sandboxed: 'undefined',
      badScript: 'rejected',
      denied: 'undefined',
      missing: 'undefined',
    });
  });
});
