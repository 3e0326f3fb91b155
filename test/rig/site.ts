import { bundle } from './bundle';
import { probeSource, takeOverSource } from './probe';
import { startServer } from './server';
import { callSource, openTab } from './tab';
import { until } from './until';

async function installWorker(path, options) {
  const existing = await navigator.serviceWorker.getRegistration(
    new URL(options.scope ?? '.', new URL(path, location.href)),
  );
  const known = [existing?.installing, existing?.waiting, existing?.active];
  const isUpdate = known.some((worker) => worker?.scriptURL === new URL(path, location.href).href);
  const registration = isUpdate
    ? await existing.update()
    : await navigator.serviceWorker.register(path, options);
  // A navigation sets off a check of its own. An update joins one under way, which may have the old script.
  if (isUpdate && !registration.installing) await registration.update();
  const worker = registration.installing ?? registration.waiting ?? registration.active;
  const ends = [
    'activated',
    'redundant',
    ...(options.untilWaiting && isUpdate ? ['installed'] : []),
  ];
  while (worker && !ends.includes(worker.state)) {
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
  return worker?.state ?? 'redundant';
}

async function callWorker(rigCall) {
  const worker =
    navigator.serviceWorker.controller ?? (await navigator.serviceWorker.getRegistration()).active;
  const { port1, port2 } = new MessageChannel();
  worker.postMessage({ rigCall }, [port2]);
  const { data } = await new Promise((resolve) => (port1.onmessage = resolve));
  port1.close();
  const { value, error } = JSON.parse(data);
  if (error) throw new Error(error);
  return value;
}

function postURLsToCache(urlsToCache) {
  const { port1, port2 } = new MessageChannel();
  const message = { type: 'CACHE_URLS', payload: { urlsToCache } };
  navigator.serviceWorker.controller.postMessage(message, [port2]);
  return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
}

async function isControlledByActiveWorker() {
  const { active } = await navigator.serviceWorker.getRegistration();
  return active?.state === 'activated' && active === navigator.serviceWorker.controller;
}

async function readCaches() {
  const contents = {};
  for (const name of await caches.keys()) {
    const cache = await caches.open(name);
    for (const key of await cache.keys()) {
      const response = await cache.match(key);
      (contents[name] ??= {})[key.url.replace(location.origin, '')] =
        (await response?.text()) ?? null;
    }
  }
  return contents;
}

/**
 * A server, a tab on its `/`, and `worker` (source text) installed and in control.
 * The result has the verbs of `startServer` and `openTab`, and those below.
 */
export async function openSite(browser, engine, { worker, routes, ...workerOptions } = {}) {
  const server = await startServer({
    '/': {
      headers: { 'content-type': 'text/html' },
      body: '<!doctype html><link rel="icon" href="data:,"><body>',
    },
    ...routes,
  });
  const tab = await openTab(browser, server.origin);
  const tabs = new Set([tab]);
  let releases = 0;

  const site = {
    ...server,
    ...tab,

    /**
     * Serves a worker and installs it, as an update if one is there. Gives its state: `activated`,
     * `redundant`, or with `takeOver: false` over a running one `installed`.
     */
    async deploy(source, { path = '/sw.js', scope, development, takeOver = true } = {}) {
      const code = await bundle(source, { development });
      server.route(
        path,
        `// ${++releases}\n${probeSource}${takeOver ? takeOverSource : ''}${code}`,
      );
      return tab.evaluate(installWorker, path, { scope, untilWaiting: !takeOver });
    },

    /** Runs a function in the worker. `rig.event` there is an event that can be extended. */
    inWorker: (fn, ...args) => tab.evaluate(callWorker, callSource(fn, args)),

    /** Sends the tab's worker a `CACHE_URLS` message, and gives its reply. */
    askToCache: (urlsToCache) => tab.evaluate(postURLsToCache, urlsToCache),

    /** Waits until the tab is answered by another worker than the one whose `rig.boot` was `boot`. */
    async takenOverFrom(boot) {
      // The page is asked first, because a worker that is being replaced may never answer a message.
      await until(
        () => tab.evaluate(isControlledByActiveWorker),
        'the next worker to take the tab',
      );
      await until(async () => (await site.inWorker(() => rig.boot)) !== boot, 'the next worker');
    },

    /** Waits until nothing keeps any of the worker's events open, and its cache writes have ended. */
    idle: () =>
      until(
        () => site.inWorker(() => rig.open + rig.storing === 0),
        'the worker to finish its events',
      ),

    /** `{cacheName: {url: body}}` once the worker is idle, without empty caches or this origin. */
    async stored() {
      await site.idle();
      return tab.evaluate(readCaches);
    },

    async openTab(url = '/') {
      const other = await openTab(browser, server.origin);
      tabs.add(other);
      await other.goto(url);
      return { ...other, close: () => (tabs.delete(other), other.close()) };
    },

    /** Loads `url` in a tab of its own and gives the page's text, or `null` for a network error. */
    async navigate(url) {
      const visit = await openTab(browser, server.origin);
      try {
        await visit.goto(url);
        // WebKit's error page has the address that failed, but no origin.
        return await visit.evaluate(() =>
          self.origin === 'null' ? null : document.body.textContent,
        );
      } catch (error) {
        if (/net::ERR_|NS_ERROR_/.test(error.message)) return null;
        throw error;
      } finally {
        await visit.close();
      }
    },

    /**
     * Stops the worker; the next event starts it afresh. Chromium kills it wherever it is. The
     * others stop only an idle one: Firefox if launched `stoppable`, and WebKit once its pages
     * are gone, so there `/` must load again afterwards.
     */
    async stopWorker() {
      const boot = await site.inWorker(() => rig.boot);
      if (engine === 'webkit') {
        await until(async () => {
          await tab.goto('about:blank');
          // WebKit's own timer, which nothing can be seen of without restarting it.
          await new Promise((resolve) => setTimeout(resolve, 11_000));
          await tab.goto('/');
          return (await site.inWorker(() => rig.boot)) !== boot;
        }, 'WebKit to stop the worker');
        return;
      }
      await site.inWorker(
        (name) =>
          new Promise((held) => navigator.locks.request(name, () => new Promise(() => held()))),
        boot,
      );
      if (engine === 'chromium') {
        const session = await tab.page.createCDPSession();
        await session.send('ServiceWorker.enable');
        await session.send('ServiceWorker.stopAllWorkers');
        await session.detach();
      }
      await tab.evaluate((name) => navigator.locks.request(name, () => {}), boot);
    },

    /** Unhandled rejections in the running worker, if the tab is still on the site and has one. */
    async unhandled() {
      const isControlled = await tab.evaluate(
        () => navigator.serviceWorker?.controller?.state === 'activated',
      );
      return isControlled && releases > 0 ? site.inWorker(() => rig.unhandled) : [];
    },

    async close() {
      server.close();
      for (const each of tabs) await each.close();
    },
  };

  try {
    await tab.goto('/');
    if (worker !== undefined) {
      const state = await site.deploy(worker, workerOptions);
      if (state !== 'activated') throw new Error(`The worker did not activate: it is ${state}.`);
      if (workerOptions.takeOver !== false) {
        await until(
          () => tab.evaluate(() => Boolean(navigator.serviceWorker.controller)),
          'a controller',
        );
      }
    }
  } catch (error) {
    await site.close();
    throw error;
  }
  return site;
}
