// Installs under a real quota, which only Chromium lets a test set.
import { randomBytes } from 'node:crypto';
import { inEachBrowser, until } from '../../rig';
import { keys, release as byHand } from '../precaching/release';
import { build, filesOf, hashed, load, openHost } from './host';

async function setQuota(site, quotaSize) {
  const session = await site.page.createCDPSession();
  await session.send('Storage.overrideQuotaForOrigin', { origin: site.origin, quotaSize });
}

const pictures = (n, count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`assets/${i}.${n}.bin`, randomBytes(100_000)]),
  );

const articles = {
  runtimeCaching: [
    { urlPattern: /article/, handler: 'CacheFirst', options: { cacheName: 'articles' } },
  ],
};

async function readArticles(site) {
  for (let n = 0; n < 10; n++) {
    site.route(`/article/${n}`, 'x'.repeat(10_000));
    await site.text(`/article/${n}`);
  }
  await site.idle();
}

const articleCount = (site) =>
  site.evaluate(async () => (await (await caches.open('articles')).keys()).length);

inEachBrowser(
  ({ open }) => {
    test("earlier releases give way to a new one, even an open tab's", async () => {
      const site = await openHost(
        open,
        await build({ ...filesOf(1), ...pictures(1, 8) }, articles),
      );
      await setQuota(site, 2_200_000);
      await site.visit();
      await site.update();
      await site.visit();
      await readArticles(site);
      for (const n of [2, 3, 4]) {
        site.host.files = await build({ ...filesOf(n), ...pictures(n, 8) }, articles);
        expect([n, await site.update()]).toEqual([n, 'installed']);
      }
      expect(await articleCount(site)).toBe(10);
      expect(await load(site, 'lazy.js')).toBeNull();
      await until(async () => (await site.heard('PRECACHE_UNRECOVERABLE')).length);
      site.down();
      expect(await site.visit()).toEqual([4, 4, 4]);
      expect(await load(site, hashed('lazy', 4))).toBe(4);
    });

    test('a release that cannot fit is not downloaded again, and evicts nothing', async () => {
      const site = await openHost(open, await build(filesOf(1), articles));
      await setQuota(site, 2_000_000);
      await site.visit();
      await site.update();
      await site.visit();
      await readArticles(site);
      site.host.files = await build({ ...filesOf(2), ...pictures(2, 30) }, articles);
      // Chromium does not say how much room there is, so the first try has to find out.
      expect(await site.update()).toBe('failed');
      site.fetched();
      expect(await site.update()).toBe('failed');
      expect(site.fetched()).toEqual([]);
      expect((await site.heard('PRECACHE_FAILED'))[0].reason).toBe('quota');
      expect(await articleCount(site)).toBe(10);

      await setQuota(site, 9_000_000);
      expect(await site.update()).toBe('installed');
    });

    test('with a manifest that has no sizes, it is downloaded once', async () => {
      const after = `routing.registerRoute(/article/, new strategies.CacheFirst({cacheName: 'articles'}))`;
      const site = await open({
        routes: { '*': () => randomBytes(100_000) },
        worker: byHand(['/first.bin'], { after }),
      });
      await setQuota(site, 2_000_000);
      await readArticles(site);
      const manifest = Array.from({ length: 30 }, (_, n) => `/${n}.bin`);
      expect(await site.deploy(byHand(manifest, { after }))).toBe('redundant');
      site.requests.length = 0;
      expect(await site.deploy(byHand(manifest, { after }))).toBe('redundant');
      expect(site.requests.filter(({ path }) => path.endsWith('.bin'))).toEqual([]);
      expect([await articleCount(site), await keys(site)]).toEqual([10, ['/first.bin']]);
      expect(await site.deploy(byHand(manifest.slice(0, 5), { after }))).toBe('activated');
    });
  },
  { only: ['chromium'] },
);
