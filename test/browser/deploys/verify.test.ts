// Deploys that go wrong while a worker installs.
import { randomUUID } from 'node:crypto';
import { inEachBrowser, until } from '../../rig';
import { keys } from '../precaching/release';
import {
  build,
  filesOf,
  hashed,
  html,
  load,
  maintenance,
  openHost,
  page,
  release,
  returningVisitor,
  script,
} from './host';

/** CDNs that alter pages and scripts on every response. */
const cdns = {
  'adds a line': (text, path) =>
    path.endsWith('.js')
      ? `${text}// ${randomUUID()}`
      : text.replace('</body>', `<!-- ${randomUUID()} --></body>`),
  'adds nonces and strips spaces': (text, path) =>
    path.endsWith('.js')
      ? `/*${randomUUID()}*/${text.trim()}`
      : text.replaceAll('<script', `<script nonce="${randomUUID()}"`),
};

const unfinished = `(function () { ran.push(2); const padding = '${'x'.repeat(99)}'; })();`;

inEachBrowser(({ open, engine }) => {
  async function worksOffline(site, n) {
    site.down();
    expect(await site.visit()).toEqual([n, n, n]);
    expect([await load(site, hashed('lazy', n)), await load(site, 'lazy.js')]).toEqual([n, n]);
    site.up();
  }

  test('a file that is surely wrong fails the install, and only it is fetched the next time', async () => {
    const site = await returningVisitor(open);
    site.host.files = await build({ ...filesOf(2), 'big.js': unfinished });
    const cases = [
      ['index.html', page(1), 'stale'],
      ['config.js', script(1), 'stale'],
      ['config.js', html('<h1>Not found</h1>'), 'content-type'],
      [hashed('lazy', 2), '<!doctype html>Not found', 'content-type'],
      ['big.js', unfinished.slice(0, 60), 'cut-off'],
      ['index.html', page(2).slice(0, 90), 'cut-off'],
      ['lazy.js', { body: '' }, 'cut-off'],
      ['lazy.js', { status: 404 }, 'status'],
    ];
    const lose = (path) =>
      site.evaluate(async (path) => {
        const cache = await caches.open(
          (await caches.keys()).find((name) => name.includes('precache')),
        );
        // Release 1's entry is the older one.
        const found = await cache.keys(path, { ignoreSearch: true });
        for (const key of found.slice(/assets|big/.test(path) ? 0 : 1)) await cache.delete(key);
      }, path);
    for (const [index, [url, reply, reason]] of cases.entries()) {
      await lose(url);
      site.host.faults = { [url]: reply };
      expect([url, await site.update()]).toEqual([url, 'failed']);
      const failures = await until(async () => {
        const heard = await site.heard('PRECACHE_FAILED');
        return heard.length > index && heard;
      });
      expect(failures.at(-1)).toMatchObject({ url, reason });
    }
    expect(await load(site, 'lazy.js')).toBe(1);

    // The last failure comes late, so that all other files have arrived.
    site.host.faults = {
      'lazy.js': async () => {
        await until(async () => (await keys(site)).length === 11);
        return { status: 404 };
      },
    };
    expect(await site.update()).toBe('failed');
    site.host.faults = {};
    site.fetched();
    expect(await site.update()).toBe('installed');
    expect(site.fetched()).toEqual(['lazy.js']);
    await worksOffline(site, 2);
  });

  test('a maintenance page does not replace a running release at once, and never stays', async () => {
    const site = await returningVisitor(open);
    Object.assign(site.host, { files: await release(2), faults: { 'index.html': maintenance } });
    expect(await site.update()).toBe('failed');
    // It is still there, so it may be what a CDN makes of the page.
    expect(await site.update()).toBe('installed');
    expect(await until(async () => (await site.heard('PRECACHE_MISMATCH'))[0])).toMatchObject({
      url: 'index.html',
    });
    site.host.faults = {};
    expect(await site.visit()).toEqual([2, 2, 2]);
    expect((await site.record()).provisional).toEqual({});
    await worksOffline(site, 2);
  });

  test('a first visitor who gets stale files has the right ones on the next visit', async () => {
    const site = await openHost(open, await release(2));
    await site.visit();
    site.host.faults = { 'index.html': page(1), 'config.js': script(1), 'lazy.js': script(1) };
    expect(await site.update()).toBe('installed');
    site.host.faults = {};
    expect(await site.visit()).toEqual([2, 2, 2]);
    await site.linger();
    await worksOffline(site, 2);
  });

  test('a stale page that passes for a rewrite is replaced after a visit, for static rules too', async () => {
    const site = await openHost(open, await release(2));
    await site.visit();
    site.host.faults = { 'index.html': page(2).replace('</body>', 'a removed line</body>') };
    expect(await site.update()).toBe('installed');
    site.host.faults = {};
    await site.visit();
    await site.linger();
    site.down();
    await site.visit();
    expect(await site.evaluate(() => document.body.textContent)).toBe('release 2');
  });

  test('a second deploy in the middle of an install fails it', async () => {
    const [second, third] = [await release(2), await release(3)];
    const site = await openHost(open, second);
    await site.visit();
    site.host.faults = {
      'index.html'() {
        // Hashed files stay, as on many hosts.
        Object.assign(site.host, { files: { ...second, ...third }, faults: {} });
        return page(3);
      },
    };
    expect(await site.update()).toBe('failed');
    expect(await until(async () => (await site.heard('PRECACHE_FAILED'))[0])).toMatchObject({
      reason: 'superseded',
    });
    expect(await site.update()).toBe('installed');
    await worksOffline(site, 3);
  });

  test.each(Object.entries(cdns))(
    'behind a CDN that %s, a site installs and updates',
    async (_, rewrite) => {
      const site = await returningVisitor(open, {}, (host) => (host.rewrite = rewrite));
      await worksOffline(site, 1);
      expect(
        await site.evaluate(
          () => performance.getEntriesByType('navigation')[0].workerFinalSourceType === 'cache',
        ),
      ).toBe(engine === 'chromium');

      // The page stays although it differs, when the host gives something that is even less like it.
      site.host.faults = { 'index.html': maintenance };
      await site.visit();
      await site.linger();
      await worksOffline(site, 1);

      Object.assign(site.host, { files: await release(2), faults: {} });
      await until(async () => (await site.update()) !== 'failed');
      await worksOffline(site, 2);
    },
  );

  test("a stale page is told from this release's when the CDN adds a line to both", async () => {
    const site = await returningVisitor(open, {}, (host) => (host.rewrite = cdns['adds a line']));
    Object.assign(site.host, { files: await release(2), faults: { 'index.html': page(1) } });
    expect(await site.update()).toBe('failed');
    expect(await until(async () => (await site.heard('PRECACHE_FAILED'))[0])).toMatchObject({
      url: 'index.html',
      reason: 'stale',
    });
  });

  test('a file that the host replaces with a shorter one at every deploy installs', async () => {
    const site = await openHost(
      open,
      await build({ ...filesOf(1), 'env.js': `self.api = ['${'x'.repeat(40)}'];` }),
    );
    site.host.faults = { 'env.js': 'self.api = "real"' };
    await site.visit();
    expect(await site.update()).toBe('installed');
  });

  test.each([
    ['strict', 'failed'],
    [false, 'installed'],
  ])('with verify: %s, an install behind a rewriting CDN has %s', async (verify, outcome) => {
    const site = await openHost(open, await release(1, { verify }));
    site.host.rewrite = (text, path) => (path === 'index.html' ? `${text}<!-- a line -->` : text);
    await site.visit();
    expect(await site.update()).toBe(outcome);
    expect((await site.record()).provisional).toEqual({});
    if (!verify) return;
    expect(await until(async () => (await site.heard('PRECACHE_FAILED'))[0])).toMatchObject({
      url: 'index.html',
      reason: 'mismatch',
    });
    site.host.rewrite = undefined;
    expect(await site.update()).toBe('installed');
  });

  test('verifying can be turned on for a site whose host has always rewritten a file', async () => {
    const site = await returningVisitor(open, { verify: false }, (host) => {
      host.faults = { 'config.js': 'ran.push(1) // as the host has it' };
    });
    site.host.files = await release(1);
    await until(async () => (await site.update()) === 'installed', 'the update', 20);
  });

  test('wrong answers in the HTTP cache, a 404 too, are asked for again', async () => {
    const site = await returningVisitor(open);
    const kept = { 'cache-control': 'max-age=14400' };
    site.host.files = await release(2);
    site.host.faults = {
      [hashed('lazy', 2)]: { status: 404, headers: kept },
      'lazy.js': { headers: kept, body: script(1) },
    };
    expect(await site.update()).toBe('failed');
    site.host.faults = {};
    expect(await site.update()).toBe('installed');
    await worksOffline(site, 2);
  });

  test('a name that only looks hashed is updated, and so is what an unverified install left wrong', async () => {
    const files = (n) => ({ ...filesOf(2), 'assets/data-0a1b2c3d.js': script(n) });
    const site = await openHost(open, await build(files(1), { verify: false }));
    await site.visit();
    site.host.faults = { 'index.html': page(7) };
    expect(await site.update()).toBe('installed');
    Object.assign(site.host, { files: await build(files(2)), faults: {} });
    expect(await site.update()).toBe('installed');
    await worksOffline(site, 2);
    expect(await load(site, 'assets/data-0a1b2c3d.js')).toBe(2);
  });

  test("a large file is verified too, and is stored as the server's own response", async () => {
    const [old, large] = [1, 2].map((n) => Buffer.alloc(9_000_000, n));
    const site = await openHost(open, await build({ ...filesOf(1), 'film.bin': old }));
    await site.visit();
    expect(await site.update()).toBe('installed');
    Object.assign(site.host, {
      files: await build({ ...filesOf(1), 'film.bin': large }),
      faults: { 'film.bin': { body: old } },
    });
    expect(await site.update()).toBe('failed');
    expect((await keys(site)).filter((key) => key.includes('film'))).toHaveLength(1);
    site.host.faults = {};
    expect(await site.update()).toBe('installed');
    await site.visit();
    site.down();
    const stored = await site.evaluate(async () => {
      const response = await fetch('/film.bin');
      const bytes = new Uint8Array(await response.arrayBuffer());
      return [response.url, bytes.length, bytes.at(-1)];
    });
    expect(stored).toEqual([`${site.origin}/film.bin`, 9_000_000, 2]);
    expect((await site.record()).provisional).toEqual({});
  });
});
