// Each tab runs the files of one release.
import { inEachBrowser, until } from '../../rig';
import { evict, keys } from '../precaching/release';
import {
  build,
  filesOf,
  hashed,
  load,
  openHost,
  page,
  release,
  returningVisitor,
  script,
} from './host';

const releasesIn = async (site) =>
  (await keys(site)).flatMap((key) => /lazy-(\d)/.exec(key)?.[1] ?? []).join();

async function deploy(site, files, tab) {
  site.host.files = await files;
  await until(async () => (await site.update(tab)) !== 'failed');
}

const lazyOf = async (tab, n) => [await load(tab, hashed('lazy', n)), await load(tab, 'lazy.js')];

const networkFirst = {
  runtimeCaching: [
    { urlPattern: ({ request }) => request.mode === 'navigate', handler: 'NetworkFirst' },
  ],
};

/** The pages come from a server, and only the scripts are precached. */
async function withServerPages(n, options) {
  const { 'index.html': home, ...scripts } = filesOf(n);
  return {
    ...(await build(scripts, { ...networkFirst, ...options })),
    'index.html': home,
    'news.html': home,
  };
}

inEachBrowser(({ open }) => {
  test('a tab keeps its release through any number of deploys, and no other release is kept', async () => {
    const site = await returningVisitor(open);
    await site.visit();
    for (const n of [2, 3]) await deploy(site, release(n));
    const other = await site.openTab();
    for (const n of [4, 5, 6]) await deploy(site, release(n));
    await site.linger();
    expect(await releasesIn(site)).toBe('1,3,6');
    site.down();
    expect([await lazyOf(site, 1), await lazyOf(other, 3)]).toEqual([
      [1, 1],
      [3, 3],
    ]);

    await other.close();
    expect(await site.visit()).toEqual([6, 6, 6]);
    expect(await lazyOf(site, 6)).toEqual([6, 6]);
    await until(
      async () => (await site.linger(), (await releasesIn(site)) === '6'),
      'the old releases to go',
    );
    expect(await keys(site)).toHaveLength(6);
  });

  test("an old tab's web worker gets that tab's release", async () => {
    const files = (n) => ({
      ...filesOf(n),
      'job.js': `importScripts('/part.js'); // ${n}`,
      'part.js': `postMessage(${n});`,
    });
    const site = await openHost(open, await build(files(1)));
    await site.visit();
    await site.update();
    await site.visit();
    await deploy(site, build(files(2)));
    const said = await site.evaluate(
      () =>
        new Promise((resolve) => (new Worker('/job.js').onmessage = ({ data }) => resolve(data))),
    );
    expect(said).toBe(1);
  });

  test('a page that came from the network and is then claimed gets the new release', async () => {
    const site = await returningVisitor(open);
    // As after a hard reload: the page is the new release's, and no worker controls it.
    await site.evaluate(async () => (await navigator.serviceWorker.getRegistration()).unregister());
    site.host.files = await release(2);
    await until(async () => (await site.visit())[0] === 2, 'a page from the network');
    await site.update();
    await until(() => site.evaluate(() => !!navigator.serviceWorker.controller));
    expect(await lazyOf(site, 2)).toEqual([2, 2]);
  });

  test('with pinTabs off, an old tab has its hashed files and the new unhashed ones', async () => {
    const options = { pinTabs: false };
    const site = await returningVisitor(open, options);
    await site.visit();
    for (const n of [2, 3, 4]) await deploy(site, release(n, options));
    site.down();
    expect(await lazyOf(site, 1)).toEqual([1, 4]);
  });

  test('a file that neither the cache nor the host has is reported, and not replaced by a later one', async () => {
    const site = await returningVisitor(open, { staticRouting: false });
    await site.visit();
    await evict(site);
    site.host.files = await release(2);
    site.host.faults = { 'lazy.js': script(2), 'same.css': { status: 503 } };
    expect(await lazyOf(site, 1)).toEqual([null, null]);
    const lost = await until(async () => {
      const heard = await site.heard('PRECACHE_UNRECOVERABLE');
      return heard.length >= 2 && heard.map(({ url }) => url).sort();
    });
    expect(lost).toEqual([hashed('lazy', 1), 'lazy.js']);
  });

  test("a lost page is the host's, and then so are its scripts", async () => {
    const site = await returningVisitor(open, { staticRouting: false, skipWaiting: false });
    await site.evaluate(async () => {
      const cache = await caches.open((await caches.keys())[0]);
      await cache.delete('/index.html', { ignoreSearch: true });
    });
    site.host.files = await release(2, { staticRouting: false, skipWaiting: false });
    expect(await site.visit()).toEqual([2, 2, 2]);
  });

  test("a server's page of the waiting release finds that release's chunks offline", async () => {
    const options = { skipWaiting: false };
    const site = await openHost(open, await withServerPages(1, options), { mayWait: true });
    await site.visit();
    await site.update();
    await site.visit();
    await deploy(site, withServerPages(2, options));
    expect((await site.visit()).slice(0, 2)).toEqual([2, 2]);
    site.down();
    expect(await load(site, hashed('lazy', 2))).toBe(2);
  });

  test('a release stays while a cached page needs it', async () => {
    const site = await openHost(open, await withServerPages(1));
    await site.visit();
    await site.update();
    await site.visit('/news');
    for (const n of [2, 3, 4]) {
      await site.visit();
      await deploy(site, withServerPages(n));
      await site.visit();
      await site.linger();
    }
    await until(async () => (await site.linger(), (await releasesIn(site)).startsWith('1')));
    expect(await releasesIn(site)).not.toContain('2');
    site.down();
    expect((await site.visit('/news')).slice(0, 2)).toEqual([1, 1]);
    expect(await load(site, hashed('lazy', 1))).toBe(1);

    site.up();
    await site.visit('/news');
    await site.idle();
    await deploy(site, withServerPages(5));
    expect(await releasesIn(site)).toBe('4,5');
  });
});

inEachBrowser(
  ({ open }) => {
    test('a tab keeps its release when the worker has been stopped, even a file that is gone', async () => {
      const site = await openHost(open, await build({ ...filesOf(1), 'gone.js': script(1) }));
      await site.visit();
      await site.update();
      await site.visit();
      for (const n of [2, 3]) await deploy(site, release(n));
      site.down();
      for (const path of ['gone.js', 'lazy.js', hashed('lazy', 1)]) {
        await site.stopWorker();
        expect([path, await load(site, path)]).toEqual([path, 1]);
      }
    });
  },
  // WebKit stops a worker only once its tabs are gone.
  { stoppable: true, only: ['chromium', 'firefox'] },
);

inEachBrowser(
  ({ open }) => {
    test('a static rule answers a page that is opened with a fragment', async () => {
      const site = await openHost(open, await build({ 'index.html': page(1, []) }));
      await site.visit();
      await site.update();
      await site.goto('about:blank');
      await site.goto('/#/inbox');
      const source = () => performance.getEntriesByType('navigation')[0].workerFinalSourceType;
      expect(await site.evaluate(source)).toBe('cache');
    });
  },
  { only: ['chromium'] },
);
