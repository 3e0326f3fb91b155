import { inEachBrowser, until } from '../../rig';
import { html, noRestoring } from '../precaching/release';
import { bypassed, worker } from './support';

const pages = ['/index.html', '/about.html', '/docs/index.html'];

/** Serves release `n`, and gives its worker. */
function publish(site, n, { before = '', after = 'useStaticRouting();' } = {}) {
  for (const url of pages)
    site.route(url, {
      headers: {
        'content-type': 'text/html',
        vary: url === '/about.html' ? 'Accept, X-Partial' : 'Accept-Encoding',
      },
      body: `<link rel="icon" href="data:,"><body>${url} ${n}`,
    });
  return worker(`${before}
    precacheAndRoute(${JSON.stringify(pages.map((url) => ({ url, revision: `${n}` })))});
    self.addEventListener('message', () => self.skipWaiting());
    ${after}`);
}

/** The page's text, and whether a rule answered. */
async function visit(tab, url) {
  await tab.goto(url);
  return tab.evaluate(() => [
    document.body.textContent,
    performance.getEntriesByType('navigation')[0].workerFinalSourceType === 'cache',
  ]);
}

const pageCaches = (site) =>
  site.evaluate(async () => (await caches.keys()).filter((name) => name.includes('-pages-')));

async function activateWaiting() {
  const { waiting } = await navigator.serviceWorker.getRegistration();
  waiting.postMessage('go');
  while (waiting.state !== 'activated')
    await new Promise((resolve) => waiting.addEventListener('statechange', resolve));
}

inEachBrowser(({ open, engine }) => {
  const byRule = engine === 'chromium';

  test('a precached page follows the active release, offline too', async () => {
    const site = await open();
    // Automated WebKit drops a cache with its worker, unless a page holds it too.
    const keeper = await site.openTab();
    await site.deploy(publish(site, 1));
    await keeper.evaluate(
      async () => void (self.held = await caches.open((await caches.keys())[0])),
    );
    expect(await visit(site, '/')).toEqual(['/index.html 1', byRule]);

    expect(await site.deploy(publish(site, 2), { takeOver: false })).toBe('installed');
    site.down();
    expect(await visit(site, '/about')).toEqual(['/about.html 1', byRule]);
    await site.evaluate(activateWaiting);
    for (const [url, file] of [
      ['/', '/index.html'],
      ['/index.html', '/index.html'],
      ['/about', '/about.html'],
      ['/docs', '/docs/index.html'],
    ])
      expect([url, await visit(site, url)]).toEqual([url, [`${file} 2`, byRule]]);
    expect(await visit(site, '/?utm_source=a')).toEqual(['/index.html 2', false]);
    expect(await pageCaches(site)).toHaveLength(byRule ? 1 : 0);

    site.up();
    site.route('/about', 'a part');
    expect(await site.text('/about', { headers: { 'x-partial': '1' } })).toBe('a part');
    await site.deploy(publish(site, 3, { after: '' }));
    expect(await visit(site, '/')).toEqual(['/index.html 3', false]);
    expect(await pageCaches(site)).toEqual([]);
  });
});

inEachBrowser(
  ({ open }) => {
    test('earlier routes and the kill switch come first', async () => {
      const site = await open();
      const before = `useKillSwitch(); registerRoute(/about$/, say('a RegExp')); express('/docs', say('a path'));`;
      await site.deploy(publish(site, 1, { before }));
      expect(await visit(site, '/about')).toEqual(['a RegExp', false]);
      expect(await visit(site, '/docs/')).toEqual(['a path', false]);
      expect(await visit(site, '/about.html')).toEqual(['/about.html 1', true]);
      site.route('/', html('<body>the server'));
      expect(await visit(site, '/?kill-sw=true')).toEqual(['the server', false]);
      expect(await pageCaches(site)).toEqual([]);
    });

    test('a visitor whose pages all bypass the worker gets the update', async () => {
      const site = await open();
      await site.deploy(publish(site, 1));
      await site.stopWorker();
      site.route(
        '/sw.js',
        `self.skipWaiting(); self.onfetch = (event) => event.respondWith(new Response('updated'));`,
      );
      const checks = site.hits('/sw.js');
      expect((await visit(site, '/'))[1]).toBe(true);
      await site.evaluate(() => {
        navigator.serviceWorker.oncontrollerchange = () => (self.isTakenOver = true);
      });
      // Each fetch event would put the check off, and then the activation.
      await until(() => site.hits('/sw.js') > checks, 'the check for an update');
      await until(() => site.evaluate(() => self.isTakenOver), 'the update');
      expect(await site.text('/any')).toBe('updated');
      await site.deploy('');
    });

    test('of many files, those that a page names get rules first', async () => {
      const files = Array.from({ length: 103 }, (_, n) => `/assets/${n}.3f9a1c2b.js`);
      const site = await open({
        routes: { '/index.html': html(`<a href="${files[102]}">a file</a>`) },
        worker:
          worker(`precacheAndRoute(${JSON.stringify([...files, { url: '/index.html', revision: '1' }])});
          useStaticRouting();`),
      });
      await site.goto('/');
      site.down();
      const sample = [files[102], files[0], files[101]];
      for (const url of sample) expect(await site.text(url)).toBe(`${url} 1`);
      expect(await bypassed(site, sample)).toEqual([files[102], files[0]]);
    });

    test('lost pages are put back, and a page of any other type is left to the handler', async () => {
      const site = await open();
      const source = publish(site, 1, { before: noRestoring });
      site.route('/docs/index.html', { headers: { 'content-type': 'text/plain' }, body: 'text' });
      await site.deploy(source);
      expect(await visit(site, '/docs/')).toEqual(['text', false]);
      await site.evaluate(async () =>
        Promise.all((await caches.keys()).map((name) => caches.delete(name))),
      );
      await site.inWorker(() => runHeldTimers());
      await until(() => site.evaluate(async () => !!(await caches.match('/'))), 'the page');
      site.down();
      expect(await visit(site, '/')).toEqual(['/index.html 1', true]);
    });
  },
  { only: ['chromium'] },
);
