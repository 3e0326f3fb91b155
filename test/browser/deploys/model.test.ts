// A host and a visitor take random steps in a real browser, and the four promises of docs/deploys.md
// must hold throughout. SEEDS=50 runs more of them, and SEED=7 one.
import { randomUUID } from 'node:crypto';
import { inEachBrowser, until } from '../../rig';
import { cacheName } from '../precaching/release';
import { filesOf, hashed, load, maintenance, openHost, release } from './host';

const STEPS = 24;
const seeds = process.env.SEED
  ? [Number(process.env.SEED)]
  : Array.from({ length: Number(process.env.SEEDS ?? 3) }, (_, index) => index + 1);

function randomFrom(seed) {
  let state = seed * 7919;
  return (count) => {
    state = (state * 48_271) % 2_147_483_647;
    return Math.floor(state / 16) % count;
  };
}

async function readPrecache(name) {
  const cache = await caches.open(name);
  const keys = await cache.keys();
  return Promise.all(keys.map(async (key) => [key.url, await (await cache.match(key))?.text()]));
}

async function play(open, engine, seed) {
  const random = randomFrom(seed);
  const pick = (list) => list[random(list.length)];
  const site = await openHost(open, await release(1));
  const { host } = site;
  // Promise 4: every third host is behind a CDN.
  if (seed % 3 === 0)
    host.rewrite = (text, path) =>
      text + (path.endsWith('.js') ? `// ${randomUUID()}` : `<!-- ${randomUUID()} -->`);
  // The first tab stays on this page, so that there is always one to look from.
  site.route('/blank', {
    headers: { 'content-type': 'text/html' },
    body: '<link rel="icon" href="data:,">',
  });
  let current = 1;
  let newest = 1;
  const tabs = [];
  const log = [];
  const inStory = (value) => [log.join(', '), value];

  /** Only a file that may be a rewrite can be of another release, and such a file is on record. */
  const hasSuspects = async () =>
    Object.values((await site.record()).provisional ?? {}).includes('suspect');

  /** Promise 2. A script may fail to load, but none may be another release's. */
  async function expectOneRelease(tab, act) {
    const wasInDoubt = await hasSuspects();
    await act();
    const { ran = [], isControlled } = await tab.evaluate(() => ({
      ran: self.ran,
      isControlled: !!navigator.serviceWorker.controller,
    }));
    // A page from a host that is itself mixed is no better with a worker than without.
    tab.isExempt ||=
      wasInDoubt || !isControlled || (tab.isFromHost && Object.keys(host.faults).length > 0);
    if (!tab.isExempt) expect(inStory(new Set(ran).size <= 1)).toEqual(inStory(true));
    return ran;
  }

  /** Promise 3. */
  async function update() {
    const wanted = filesOf(current);
    const verified = async () =>
      (await site.evaluate(readPrecache, cacheName(site)))
        .map(([url, text]) => [new URL(url).pathname.slice(1), text])
        .filter(([path, text]) => text === wanted[path])
        .map(([path]) => path);
    const wasInDoubt = await hasSuspects();
    const before = await verified();
    site.fetched();
    const outcome = await site.update();
    if (outcome !== 'failed' || wasInDoubt) return;
    expect(inStory(site.fetched().filter((path) => before.includes(path)))).toEqual(inStory([]));
    expect(inStory(await verified())).toEqual(inStory(expect.arrayContaining(before)));
  }

  async function serve(n) {
    current = n;
    Object.assign(host, { files: await release(n), faults: {} });
  }

  const steps = {
    deploy: () => serve((newest = Math.min(newest + 1, 9))),
    'roll back': () => serve(1 + random(newest)),
    'lag on a file'() {
      const path = pick(['index.html', 'config.js', 'lazy.js', hashed('app', current)]);
      host.faults[path] = filesOf(Math.max(current - 1, 1))[path] ?? { status: 404 };
    },
    'serve a wrong page'() {
      host.faults[pick(Object.keys(filesOf(current)))] = maintenance;
    },
    'drop the connection'() {
      host.faults[pick(Object.keys(filesOf(current)))] = (_, response) => {
        response.writeHead(200, { 'content-length': 1000 });
        response.write('ran', () => response.destroy());
      };
    },
    recover: () => (host.faults = {}),
    async 'open a tab'() {
      const tab = await site.openTab('/blank');
      const asked = () => site.requests.filter(({ path }) => path === '/').length;
      const before = asked();
      const isOpen = await expectOneRelease(tab, async () => {
        await tab.goto('/');
        tab.isFromHost = asked() > before;
      }).catch((error) => {
        // With no worker and a host that drops the page, there is no page.
        if (!host.faults['index.html'] || error.matcherResult) throw error;
      });
      if (isOpen?.length) tabs.push(Object.assign(tab, { release: isOpen[0] }));
      else await tab.close();
      await update();
    },
    'close a tab': () => tabs.splice(random(tabs.length || 1), 1)[0]?.close(),
    async 'load lazily'() {
      const tab = pick(tabs.length ? tabs : [undefined]);
      // A page from the host runs what the host has by then, as it would with no worker.
      if (!tab || tab.isFromHost) return;
      await expectOneRelease(tab, async () => {
        await load(tab, hashed('lazy', tab.release));
        await load(tab, 'lazy.js');
      });
    },
    'check for an update': update,
    async 'lose a cache entry'() {
      const entries = await site.evaluate(readPrecache, cacheName(site));
      const [url] = entries[random(entries.length || 1)] ?? [];
      if (url)
        await site.evaluate(
          async (name, url) => (await caches.open(name)).delete(url),
          cacheName(site),
          url,
        );
    },
    async 'stop the worker'() {
      // The other engines cannot stop a worker on demand. tabs.test.ts waits for Firefox to do it.
      const isActive = await site.evaluate(
        async () => !!(await navigator.serviceWorker.getRegistration())?.active,
      );
      if (engine === 'chromium' && isActive) await site.stopWorker();
    },
  };
  const names = [
    ...Object.keys(steps),
    'deploy',
    'open a tab',
    'open a tab',
    'load lazily',
    'check for an update',
  ];

  await site.goto('/blank');
  for (let count = 0; count < STEPS; count++) {
    log.push(pick(names));
    await steps[log.at(-1)]();
  }

  // Promise 1.
  host.faults = {};
  let ran;
  for (let visit = 1; visit <= 3; visit++) {
    ran = await site.visit();
    await site.update();
    await until(() => site.evaluate(() => !!navigator.serviceWorker.controller), 'a controller');
    await site.linger();
  }
  site.down();
  const offline = [
    ...(await site.visit()),
    await load(site, hashed('lazy', current)),
    await load(site, 'lazy.js'),
  ];
  expect(inStory([...ran, ...offline])).toEqual(inStory(Array(8).fill(current)));
}

inEachBrowser(({ open, engine }) => {
  test.each(seeds)('seed %d', (seed) => play(open, engine, seed), 300_000);
});
