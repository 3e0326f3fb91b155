import { randomBytes } from 'node:crypto';
import { inEachBrowser } from '../../rig';
import { workerWith } from '../workerWith';

const cachingStrategies = `
  for (const [path, Kind] of [['/cf', CacheFirst], ['/nf', NetworkFirst], ['/swr', StaleWhileRevalidate]]) {
    route(path, new Kind({ cacheName: 'c', plugins: [spy, ...(self.plugins ?? [])] }));
  }`;

const hooks = [
  'handlerWillStart',
  'cacheKeyWillBeUsed',
  'cachedResponseWillBeUsed',
  'requestWillFetch',
  'fetchDidSucceed',
  'fetchDidFail',
  'cacheWillUpdate',
  'cacheWillStore',
  'cacheDidUpdate',
  'storageDidFail',
  'handlerWillRespond',
  'handlerDidError',
  'handlerDidRespond',
  'handlerDidComplete',
];

inEachBrowser(({ open }) => {
  test.each([
    ['rejects', '() => Promise.reject(new DOMException("", "UnknownError"))'],
    ['throws', '() => { throw new DOMException("", "UnknownError"); }'],
  ])('when Cache Storage %s, the server answers and the hook hears of it', async (_, broken) => {
    const site = await open({
      worker: workerWith(`caches.open = caches.match = ${broken}; ${cachingStrategies}`),
    });
    for (const path of ['/cf', '/nf', '/swr']) expect(await site.text(path)).toBe(`${path} 1`);
    await site.idle();
    expect(await site.inWorker(() => [...new Set(failures)].sort())).toEqual([
      'read UnknownError',
      'write UnknownError',
    ]);
  });

  test('a cache that a page deleted is made again', async () => {
    const site = await open({ worker: workerWith(cachingStrategies) });
    await site.text('/cf');
    await site.idle();
    await site.evaluate(() => caches.delete('c'));
    expect(await site.text('/cf')).toBe('/cf 2');
    expect(await site.stored()).toEqual({ c: { '/cf': '/cf 2' } });
  });

  test('on a full quota old runtime entries go, and the write is tried once more', async () => {
    const site = await open({
      worker: workerWith(`
        ${cachingStrategies}
        new CacheOnly({ cacheName: 'downloads' });
        self.called = self.refusals = 0;
        registerQuotaErrorCallback(() => { throw new Error('a broken callback'); });
        registerQuotaErrorCallback(() => called++);
        const { put } = Cache.prototype;
        Cache.prototype.put = function (...args) {
          return refusals-- > 0 ? Promise.reject(new DOMException('', 'QuotaExceededError')) : put.apply(this, args);
        };`),
    });
    await site.evaluate(async () => {
      for (const name of ['downloads', 'foreign'])
        await (await caches.open(name)).put('/kept', new Response('kept'));
    });
    for (const path of ['/cf/1', '/cf/2']) {
      await site.text(path);
      await site.idle();
    }
    await site.inWorker(() => (self.refusals = 1));
    expect(await site.text('/cf/3')).toBe('/cf/3 1');
    const kept = { '/kept': 'kept' };
    expect(await site.stored()).toEqual({
      downloads: kept,
      foreign: kept,
      c: { '/cf/2': '/cf/2 1', '/cf/3': '/cf/3 1' },
    });

    await site.inWorker(() => (self.refusals = 9));
    expect(await site.text('/cf/4')).toBe('/cf/4 1');
    await site.idle();
    expect(await site.inWorker(() => [called, refusals, failures.length])).toEqual([2, 7, 3]);
  });

  test('no hook that throws leaves an event open, and only those on the way to the answer fail it', async () => {
    const site = await open({
      worker: workerWith(`
        for (const hook of ${JSON.stringify(hooks)}) {
          const plugins = [{ [hook]() { throw new Error(hook); } }];
          if (hook === 'storageDidFail') plugins.push({ cacheWillUpdate() { throw new Error(); } });
          route('/' + hook, new StaleWhileRevalidate({ plugins }));
        }`),
    });
    const failed = [];
    for (const hook of hooks) if ((await site.text(`/${hook}`)) === null) failed.push(hook);
    expect(failed).toEqual([
      'handlerWillStart',
      'requestWillFetch',
      'fetchDidSucceed',
      'handlerWillRespond',
    ]);
    site.down();
    for (const hook of hooks) expect(await site.text(`/${hook}/offline`)).toBeNull();
    await site.idle();
  });
});

inEachBrowser(
  ({ open }) => {
    test('with a real quota the latest response is always stored', async () => {
      const site = await open({
        worker: workerWith(cachingStrategies),
        routes: { '*': () => randomBytes(500_000) },
      });
      const session = await site.page.createCDPSession();
      await session.send('Storage.overrideQuotaForOrigin', { origin: site.origin, quotaSize: 3e6 });
      for (let n = 0; n < 12; n++) {
        const url = `/cf/${n}`;
        expect(
          await site.evaluate(async (url) => (await (await fetch(url)).blob()).size, url),
        ).toBe(500_000);
        await site.idle();
        expect([url, await site.evaluate(async (url) => !!(await caches.match(url)), url)]).toEqual(
          [url, true],
        );
      }
      expect(await site.inWorker(() => failures)).toContain('write QuotaExceededError');

      const before = await site.evaluate(
        async () => (await (await caches.open('c')).keys()).length,
      );
      site.route('/cf/never-fits', Buffer.alloc(12e6));
      await site.evaluate(async () => void (await (await fetch('/cf/never-fits')).blob()));
      await site.idle();
      expect(await site.evaluate(async () => (await (await caches.open('c')).keys()).length)).toBe(
        before,
      );
    });

    test.each([
      ['a file that is larger than the quota', 3e6, ''],
      ['one that streams past it', 9e6, ''],
      ['one that the pinned downloads leave no room for', 1e6, ''],
      ['an opaque one, which counts as megabytes', 10, 'opaque'],
    ])('nothing is evicted for %s', async (_, size, opaque) => {
      const site = await open({
        worker: workerWith(`
          self.plugins = [passAll];
          ${cachingStrategies}
          new CacheOnly({ cacheName: 'downloads' });
          self.called = 0;
          registerQuotaErrorCallback(() => called++);`),
        routes: { '/cf/big': randomBytes(size), '/download': randomBytes(1.5e6), '*': 'article' },
      });
      const session = await site.page.createCDPSession();
      await session.send('Storage.overrideQuotaForOrigin', { origin: site.origin, quotaSize: 2e6 });
      await site.evaluate(async () => {
        await (await caches.open('downloads')).add('/download');
        for (let n = 0; n < 20; n++) await (await fetch(`/cf/${n}`)).text();
      });
      await site.idle();
      // Chromium admits an opaque response while any room is left, and only then charges for it.
      if (opaque)
        await session.send('Storage.overrideQuotaForOrigin', {
          origin: site.origin,
          quotaSize: 1e6,
        });
      for (let n = 0; n < 5; n++) {
        const url = `${opaque && site.otherOrigin}/cf/big?${n}`;
        await site.evaluate(
          async (url) => void (await (await fetch(url, { mode: 'no-cors' })).blob()),
          url,
        );
        await site.idle();
      }
      expect(await site.inWorker(() => failures)).toContain('write QuotaExceededError');
      const kept = await site.evaluate(async () =>
        (await (await caches.open('c')).keys()).map(({ url }) => url),
      );
      expect(kept.filter((url) => !url.includes('big'))).toHaveLength(20);
      // A callback may free the app's own data, so it runs for whatever is within the quota.
      expect(await site.inWorker(() => called > 0)).toBe(size === 1e6);
    });
  },
  { only: ['chromium'] },
);
