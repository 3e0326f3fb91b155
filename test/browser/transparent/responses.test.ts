// The page and the cache get the response that the server gave.
import { inEachBrowser } from '../../rig';
import { redirectTo } from '../workerWith';
import { cdnHeaders, html, mapOver, visit, worker } from './support';

const js = (body, headers = {}) => ({
  headers: { 'content-type': 'text/javascript', ...headers },
  body,
});

const precaching = (urls, more = '') =>
  worker(`
    precacheAndRoute(${JSON.stringify(urls.map((url) => ({ url, revision: /\.\w{8}\./.test(url) ? null : '1' })))});
    ${more}`);

inEachBrowser(({ open, engine }) => {
  const withAndWithoutRules = [
    ['the handler', ''],
    ...(engine === 'chromium' ? [['static rules', 'useStaticRouting();']] : []),
  ];

  describe('Vary', () => {
    test('a CDN is heeded though it does not expose the header', async () => {
      const site = await open({
        worker: worker(`
          route('/aged', new CacheFirst({ cacheName: 'aged', plugins: expiring() }));
          route('/owned', new CacheFirst({ cacheName: 'owned', partition: 'ann' }));
          route('/fresh', new StaleWhileRevalidate({ cacheName: 'fresh', freshForSeconds: 3600 }));
          route('/steps', new Pipeline({ plugins: expiring() }).add(fromCache(), fromNetwork(), toCache('steps')));`),
        routes: {
          '*': ({ headers }) => ({
            headers: { ...cdnHeaders, vary: 'Accept-Language' },
            body: headers['accept-language'],
          }),
        },
      });
      const paths = ['/aged', '/owned', '/fresh', '/steps'];
      async function expectIn(language) {
        const init = { headers: { 'accept-language': language } };
        const got = await mapOver(paths, (path) => site.text(site.otherOrigin + path, init));
        expect(got).toEqual(await mapOver(paths, () => language));
        await site.idle();
      }
      await expectIn('en');
      await expectIn('fr');
      site.down();
      await expectIn('fr');
    });

    test.each(withAndWithoutRules)(
      'a precached page does not stand in for another representation of it, with %s',
      async (_, more) => {
        const page = (vary, isOther) => (request) =>
          isOther(request.headers) ? { headers: { vary }, body: 'other' } : html('page', { vary });
        const site = await open({
          routes: {
            '/': page('X-Partial', (headers) => headers['x-partial']),
            '/shop/index.html': page('RSC, Accept-Encoding', (headers) => headers.rsc),
            '/shop/': page('RSC, Accept-Encoding', (headers) => headers.rsc),
            '/orders': page('Accept', ({ accept }) => accept === 'application/json'),
          },
          worker: precaching(['/', '/shop/index.html', '/orders'], more),
        });
        await site.goto('/');
        const asks = {
          '/': { 'x-partial': '1' },
          '/shop/': { rsc: '1' },
          '/orders': { accept: 'application/json' },
        };
        const paths = Object.keys(asks);
        expect(await mapOver(paths, (path) => site.text(path, { headers: asks[path] }))).toEqual(
          await mapOver(paths, () => 'other'),
        );

        await site.idle();
        site.down();
        for (const path of paths) {
          expect(await visit(site, path)).toEqual({ path, text: 'page' });
          expect(await site.text(path, { headers: { 'x-unrelated': '1' } })).toBe(
            html('page').body,
          );
        }
      },
    );

    test.each(withAndWithoutRules)(
      'precached files are found under a Vary that selects nothing, with %s',
      async (_, more) => {
        const varies = [
          '*',
          'Origin, Accept, User-Agent',
          'Accept-Encoding, Accept-Language, Cookie',
        ];
        const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';
        const routes = Object.assign(
          {},
          ...varies.map((vary, n) => ({
            [`/page${n}.html`]: html('page', { vary }),
            [`/classic${n}.3f9a1c2b.js`]: js('', { vary }),
            [`/module${n}.3f9a1c2b.js`]: js('', { vary }),
            [`/image${n}.3f9a1c2b.svg`]: {
              headers: { 'content-type': 'image/svg+xml', vary },
              body: svg,
            },
          })),
        );
        const site = await open({ routes, worker: precaching(Object.keys(routes), more) });
        await site.goto('/');
        site.down();

        const files = Object.keys(routes).filter((url) => !url.startsWith('/page'));
        const load = (src) =>
          new Promise((resolve) => {
            const element = document.createElement(src.endsWith('.js') ? 'script' : 'img');
            element.onload = element.onerror = ({ type }) => resolve(type);
            if (src.startsWith('/module')) element.type = 'module';
            document.body.append(Object.assign(element, { src }));
          });
        expect(await mapOver(files, (url) => site.evaluate(load, url))).toEqual(
          await mapOver(files, () => 'load'),
        );
        for (const n of varies.keys()) {
          expect((await visit(site, `/page${n}.html`)).text).toBe('page');
        }
        const isByRule = (url) =>
          performance.getEntriesByName(location.origin + url)[0]?.workerFinalSourceType === 'cache';
        expect(await mapOver(files, (url) => site.evaluate(isByRule, url))).toEqual(
          await mapOver(files, () => Boolean(more)),
        );
      },
    );
  });

  test.each(withAndWithoutRules)(
    'each web worker has its own fragment, with %s',
    async (_, more) => {
      const urls = ['/first/job.js', '/stale/job.js', '/network/job.js', '/steps/job.js'];
      const precached = ['/job.js', '/job.3f9a1c2b.js'];
      const site = await open({
        routes: {
          '*': js(`
            self.postMessage?.(location.hash);
            self.onconnect = ({ ports }) => { ports[0].postMessage(location.hash); close(); };`),
        },
        worker: precaching(
          precached,
          `route('/first/', new CacheFirst());
           route('/stale/', new StaleWhileRevalidate());
           route('/network/', new NetworkFirst());
           route('/steps/', new Pipeline().add(fromCache(), fromNetwork(), toCache()));
           ${more}`,
        ),
      });
      await site.goto('/');
      const start = (url, kind) =>
        new Promise((resolve) => {
          const started = new self[kind](url);
          started.onerror = () => resolve('error');
          (started.port ?? started).onmessage = ({ data }) => resolve(data);
        });
      async function expectFragment(fragment, kind = 'Worker') {
        const all = [...urls, ...precached];
        expect(await mapOver(all, (url) => site.evaluate(start, url + fragment, kind))).toEqual(
          await mapOver(all, () => fragment),
        );
        await site.idle();
      }
      await expectFragment('#one');
      await expectFragment('#two');
      site.down();
      await expectFragment('#three');
      await expectFragment('');
      await expectFragment('#shared', 'SharedWorker');
    },
  );

  describe('redirects', () => {
    test.each(withAndWithoutRules)(
      'a shell that the host redirects answers navigations, with %s',
      async (_, more) => {
        const site = await open({
          routes: { '/': html('shell'), '/index.html': redirectTo('/') },
          worker: precaching(
            ['/index.html'],
            `registerRoute(new NavigationRoute(createHandlerBoundToURL('/index.html'))); ${more}`,
          ),
        });
        site.down();
        for (const path of ['/', '/index.html', '/deep/link']) {
          expect(await visit(site, path)).toEqual({ path, text: 'shell' });
        }
      },
    );

    test('a followed one is stored with its final URL', async () => {
      const lanes = ['first', 'aged', 'owned', 'stale', 'network', 'steps'];
      const site = await open({
        worker: worker(`
          route('/first/', new CacheFirst());
          route('/aged/', new CacheFirst({ cacheName: 'aged', plugins: expiring() }));
          route('/owned/', new CacheFirst({ partition: 'ann' }));
          route('/stale/', new StaleWhileRevalidate());
          route('/network/', new NetworkFirst());
          route('/steps/', new Pipeline().add(fromCache(), fromNetwork(), toCache()));`),
        routes: {
          '*'({ path }) {
            if (path.endsWith('/lib')) {
              return { status: 302, headers: { ...cdnHeaders, location: `${path}@1/index.js` } };
            }
            if (path.endsWith('@1/dep.js')) return js(`export default 'dep';`, cdnHeaders);
            if (path.endsWith('@1/index.js')) return js(`export * from './dep.js';`, cdnHeaders);
            return { status: 404 };
          },
        },
      });
      const urls = [site.origin, site.otherOrigin].flatMap((origin) =>
        lanes.map((lane) => `${origin}/${lane}/lib`),
      );
      const importIt = (src) =>
        new Promise((resolve) => {
          const script = Object.assign(document.createElement('script'), { type: 'module', src });
          script.onload = () => resolve('imported');
          script.onerror = () => resolve('failed');
          document.body.append(script);
        });
      const expectImports = async () =>
        expect(await mapOver(urls, (url) => site.evaluate(importIt, url))).toEqual(
          await mapOver(urls, () => 'imported'),
        );
      await expectImports();
      await site.idle();
      await site.goto('/');
      site.down();
      await expectImports();
      expect(await mapOver(urls, async (url) => (await site.fetch(url)).url)).toEqual(
        await mapOver(urls, (url) => `${url}@1/index.js`),
      );

      // The browser refuses a redirected response for these, so the copy must not answer them.
      site.up();
      expect((await site.fetch('/first/lib', { redirect: 'manual' })).type).toBe('opaqueredirect');
      site.route('/stale/lib@1/index.js', 'source');
      expect((await visit(site, '/stale/lib')).path).toBe('/stale/lib@1/index.js');
    });

    test('one that led to HTML is not stored', async () => {
      const site = await open({
        worker: worker(`route('/api/', new CacheFirst());`),
        routes: {
          '/api/me': redirectTo('/login'),
          '/api/you': redirectTo('/login.xhtml'),
          '/login': html('login', { 'content-type': 'Text/HTML; charset=utf-8' }),
          '/login.xhtml': html('login', { 'content-type': 'application/xhtml+xml' }),
        },
      });
      for (const path of ['/api/me', '/api/you']) {
        expect(await site.text(path)).toContain('login');
        await site.idle();
        site.route(path, 'data');
        expect([path, await site.text(path)]).toEqual([path, 'data']);
      }
    });

    test('a refresh that meets one which cannot be stored deletes the old copy', async () => {
      let reply = html('account');
      const site = await open({
        worker: worker(`
          route('/stale/', new StaleWhileRevalidate());
          route('/owned/', new StaleWhileRevalidate({ cacheName: 'owned', partition: 'ann', plugins: expiring() }));
          route('/steps/', new Pipeline().add(fromCache(), fromNetwork(), updateCache()));
          route('/network/', new NetworkFirst());`),
        routes: { '/login': html('login'), '*': () => reply },
      });
      const stale = ['/stale/', '/owned/', '/steps/'];
      async function expectPages(folders, expected) {
        const got = await mapOver(folders, async (folder) => [
          (await visit(site, `${folder}visited`)).text,
          (await site.text(`${folder}fetched`))?.split('<body>')[1] ?? null,
        ]);
        expect(got).toEqual(await mapOver(folders, () => [expected, expected]));
        await site.idle();
      }
      await expectPages([...stale, '/network/'], 'account');

      // Trouble at the server is no reason to delete it.
      reply = { status: 503 };
      await expectPages([...stale, '/network/'], 'account');

      reply = redirectTo('/login');
      await expectPages(stale, 'account');
      await expectPages([...stale, '/network/'], 'login');
      site.down();
      expect(await site.text('/network/visited')).toBe(null);
      expect(await site.text('/network/fetched')).toBe(null);
    });
  });

  test('a response with its Content-Length twice is stored', async () => {
    const paths = ['/network', '/first', '/steps', '/precached.txt'];
    const site = await open({
      routes: { '*': { headers: { 'content-length': ['2', '2'] }, body: 'ok' } },
      worker: precaching(
        ['/precached.txt'],
        `route('/network', new NetworkFirst());
         route('/first', new CacheFirst({ cacheName: 'first', plugins: expiring() }));
         route('/steps', new Pipeline().add(fromCache(), fromNetwork(), toCache()));`,
      ),
    });
    const whole = await mapOver(paths, () => 'ok');
    expect(await mapOver(paths, site.text)).toEqual(whole);
    await site.idle();
    site.down();
    expect(await mapOver(paths, site.text)).toEqual(whole);
  });

  test('StaleWhileRevalidate revalidates without AbortSignal.timeout', async () => {
    const site = await open({
      worker: worker(`delete AbortSignal.timeout; route('/n', new StaleWhileRevalidate());`),
    });
    for (const expected of ['/n 1', '/n 1', '/n 2', '/n 3']) {
      expect(await site.text('/n')).toBe(expected);
      await site.idle();
    }
  });
});
