// An app shell behind a proxy that asks for a sign-in.
import { bundle, gate, inEachBrowser, startServer, until } from '../../rig';
import { probeSource, takeOverSource } from '../../rig/probe';
import { putProxyInFront, SIGN_IN, signIn, titleOf } from './proxy';
import { html, windowScript } from './support';

const shell = html('<h1>App</h1><script src="/app.js"></script>');

const worker = (options) => `
  import { precacheAndRoute } from '@switchyard/precaching';
  import { appShell } from '@switchyard/recipes';
  import { useStaticRouting } from '@switchyard/routing';
  precacheAndRoute([{ url: '/index.html', revision: '1' }, { url: '/app.js', revision: '1' }]);
  appShell({ url: '/index.html', ${options} });
  useStaticRouting();`;

inEachBrowser(({ open, engine }) => {
  const backends = [];
  afterEach(() => backends.splice(0).forEach((backend) => backend.close()));

  async function openApp(mode, { options = 'stepAside: true', routes } = {}) {
    const backend = await startServer({
      '/sw.js': probeSource + takeOverSource + (await bundle(worker(options))),
      '/app.js': await windowScript(),
      '*': shell,
      ...routes,
    });
    backends.push(backend);
    const site = await open();
    const proxy = putProxyInFront(site, backend, mode);
    await site.fetch('/session');
    await site.evaluate(() => navigator.serviceWorker.register('/sw.js').then(() => {}));
    await until(() =>
      site.evaluate(() => navigator.serviceWorker.controller?.state === 'activated'),
    );
    const checks = () =>
      site.requests.filter(({ headers }) => headers.accept === 'text/html').length;
    const isAside = () => site.evaluate(() => caches.has(`switchyard-sign-in-${origin}/`));
    const visit = async (url) => (await site.goto(url), titleOf(site));
    /** Loads a page, and waits for the check that follows. */
    async function visitAndCheck(url) {
      const before = checks();
      const title = await visit(url);
      await until(() => checks() > before, `a check of ${url}`);
      await site.idle();
      return title;
    }
    await visitAndCheck('/');
    return { site, proxy, isAside, visit, visitAndCheck };
  }

  /** Listens only now, well after the page has loaded. */
  const signInRequired = (site) =>
    site.evaluate(
      () =>
        new Promise((resolve) => {
          const wb = new Workbox('/sw.js');
          wb.addEventListener('signinrequired', ({ payload }) => resolve(payload.url));
          wb.register();
        }),
    );

  const source = (site) =>
    site.evaluate(() => performance.getEntriesByType('navigation')[0].workerFinalSourceType);

  test.each([
    ['own', '/'],
    ['other', '/inbox/7?tab=2'],
    [401, '/'],
    [401, '/inbox'],
    ['other', '/'],
  ])(
    'with a sign-in (%s) at %s, the second reload reaches it, and then the shell is back',
    async (mode, url) => {
      const { site, isAside, visit, visitAndCheck } = await openApp(mode);
      await site.fetch('/logout');
      expect(await visit(url)).toBe('App');
      expect(await signInRequired(site)).toBe(site.origin + url.split('?')[0]);
      expect(await visit(url)).toBe('Sign in');
      await signIn(site);
      expect([await titleOf(site), await site.evaluate(() => location.href)]).toEqual([
        'App',
        site.origin + url,
      ]);
      await until(async () => !(await isAside()), 'the shell to be back');

      expect(await visitAndCheck('/')).toBe('App');
      if (engine === 'chromium') expect(await source(site)).toBe('cache');
      site.down();
      expect([await visit('/inbox'), await visit('/')]).toEqual(['App', 'App']);
    },
  );

  test('a sign-in page that the app goes to by itself is reached by a reload', async () => {
    const { site, visit } = await openApp('own');
    await site.fetch('/logout');
    expect(await visit(SIGN_IN)).toBe('App');
    await signInRequired(site);
    expect(await visit(SIGN_IN)).toBe('Sign in');
  });

  test('after the session has ended, being offline or a 5xx still gives the shell', async () => {
    const { site, proxy, visit } = await openApp('own');
    await site.fetch('/logout');
    await visit('/');
    await signInRequired(site);
    site.down();
    expect([
      await visit('/'),
      await site.evaluate(() => location.search),
      await visit('/inbox'),
    ]).toEqual(['App', '', 'App']);
    site.up();
    proxy.trouble = () => ({ status: 503 });
    expect([await visit('/'), await visit('/inbox')]).toEqual(['App', 'App']);
    proxy.trouble = undefined;
    expect(await visit('/inbox')).toBe('Sign in');
  });

  test("a 5xx, a slow server and a host's own redirects do not remove the shell", async () => {
    const to = (location) => ({ status: 302, headers: { location } });
    const { site, proxy, isAside, visit, visitAndCheck } = await openApp('own', {
      routes: {
        '/old': to('/en/'),
        '/docs': to('/docs/'),
        '/docs/': html('<h1>Docs</h1>'),
        '/broken': to('/maintenance'),
        '/maintenance': { status: 503 },
        '/unknown': { status: 404 },
      },
    });
    for (const url of ['/old', '/docs', '/broken', '/unknown'])
      expect([url, await visitAndCheck(url), await isAside()]).toEqual([url, 'App', false]);
    proxy.trouble = () => ({ status: 502 });
    expect([await visitAndCheck('/inbox'), await isAside()]).toEqual(['App', false]);
    const held = gate();
    proxy.trouble = () => held;
    expect([await visit('/'), await visit('/inbox'), await isAside()]).toEqual([
      'App',
      'App',
      false,
    ]);
    held.open(shell);
    await site.idle();
  });

  test('without the option, the server is not asked', async () => {
    const site = await open({ worker: worker(''), routes: { '/index.html': shell } });
    expect(await site.navigate('/inbox')).toBe('App');
    await site.idle();
    expect(site.requests.filter(({ headers }) => headers.accept === 'text/html')).toEqual([]);
  });

  if (engine === 'chromium') {
    test('it holds when the worker is stopped before each load', async () => {
      const { site, isAside, visit } = await openApp('own');
      await site.fetch('/logout');
      await site.stopWorker();
      expect([await visit('/'), await source(site)]).toEqual(['App', 'cache']);
      const isRedirect = () => site.evaluate(async () => (await caches.match('/'))?.status === 302);
      await until(isRedirect, 'the copy to be replaced');
      await site.stopWorker();
      expect(await visit('/')).toBe('Sign in');
      await site.stopWorker();
      await signIn(site);
      expect([await titleOf(site), await isAside()]).toEqual(['App', false]);
    });
  }
});
