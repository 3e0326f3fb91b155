// The server gets the request that the page made, and what no route matches is not touched.
import { gate, inEachBrowser, until } from '../../rig';
import { redirectTo } from '../workerWith';
import { html, mapOver, replaceWorker, visit, worker } from './support';

const PRELOAD = 'service-worker-navigation-preload';

/** `counting` are plugins by which the worker counts its looks into the cache in `looks`. */
const counted = (body) =>
  worker(`
    self.looks = 0;
    const counting = [{
      cachedResponseWillBeUsed({ cachedResponse }) {
        self.looks++;
        return cachedResponse;
      },
    }];
    ${body}`);

inEachBrowser(({ open, engine }) => {
  describe('navigation preload', () => {
    const routed = ['/only', '/first', '/steps'];
    const preloading = worker(`
      enableNavigationPreload();
      route('/only', new NetworkOnly());
      route('/first', new NetworkFirst());
      route('/steps', new Pipeline().add(fromNetwork()));`);
    const preloadsOf = (site, path) =>
      site.requests.filter((each) => each.path === path).map(({ headers }) => PRELOAD in headers);
    const outcomes = (site, paths) =>
      mapOver(paths, async (path) => {
        const { text } = await visit(site, path);
        await site.idle();
        return { text, preloads: preloadsOf(site, path) };
      });

    test('a 401 is fetched again, as only a fetch brings up the sign-in prompt', async () => {
      // The other two would show a prompt that no test can answer.
      const scheme = engine === 'chromium' ? 'Basic realm="site"' : 'Bearer';
      const refusal = { ...html('refused', { 'www-authenticate': scheme }), status: 401 };
      const site = await open({
        worker: preloading,
        routes: {
          '*': ({ headers }) => (PRELOAD in headers ? refusal : html('signed in')),
          '/never': { ...html('refused'), status: 401 },
        },
      });
      const paths = ['/unrouted', '/only', '/steps'];
      expect(await outcomes(site, [...paths, '/never'])).toEqual({
        ...(await mapOver(paths, () => ({ text: 'signed in', preloads: [true, false] }))),
        '/never': { text: 'refused', preloads: [true, false] },
      });
      expect((await visit(site, '/first')).text).toBe('signed in');
    });

    test('one that was made for preloads alone goes to a route, and to nothing else', async () => {
      const vary = 'Accept-Encoding, Service-Worker-Navigation-Preload';
      const site = await open({
        worker: preloading,
        routes: { '*': ({ headers }) => html(PRELOAD in headers ? 'part' : 'whole', { vary }) },
      });
      expect(await outcomes(site, ['/unrouted', '/only'])).toEqual({
        '/unrouted': { text: 'whole', preloads: [true, false] },
        '/only': { text: 'part', preloads: [true] },
      });
    });

    test('a one-time link is used once', async () => {
      const replies = {
        page: html('welcome', { vary: 'Cookie, Accept-Encoding' }),
        redirect: redirectTo('/home'),
        forbidden: { ...html('welcome'), status: 403 },
      };
      const site = await open({
        worker: preloading,
        routes: {
          '/home': html('welcome'),
          '*': ({ path, hit }) => (hit > 1 ? html('expired') : replies[path.split('/')[2]]),
        },
      });
      // WebKitGTK itself can repeat a navigation that is stored or not handed on at once.
      const paths = ['/unrouted', ...(engine === 'webkit' ? ['/only'] : routed)].flatMap((folder) =>
        Object.keys(replies).map((name) => `${folder}/${name}`),
      );
      expect(await outcomes(site, paths)).toEqual(
        await mapOver(paths, () => ({ text: 'welcome', preloads: [true] })),
      );
    });
  });

  describe('shared fetches', () => {
    const first = `route('/list', new CacheFirst({ plugins: counting }));`;
    const inChromium = [
      [
        'an unrouted DELETE',
        `route('/list', new StaleWhileRevalidate({ plugins: counting }));`,
        'DELETE',
      ],
      ['a routed POST', `${first} route('/write', new NetworkOnly(), 'POST');`, 'POST'],
      [
        'a POST to a function',
        `${first} route('/write', ({ request }) => fetch(request), 'POST');`,
        'POST',
      ],
      [
        'a POST that a compiled rule could take',
        `registerRoute('/write', new NetworkOnly(), 'POST'); ${first} useStaticRouting();`,
        'POST',
      ],
      [
        'a POST that a declared rule takes',
        `${first} useStaticRouting({ staticRoutes: [{ condition: { urlPattern: '/write' }, source: 'network' }] });`,
        'POST',
      ],
      [
        'a PUT beside a pipeline',
        `new Pipeline({ plugins: counting }).get('/list', fromCache(), fromNetwork(), toCache()).addFetchListener();`,
        'PUT',
      ],
    ];

    test.each([['an unrouted POST', first, 'POST'], ...(engine === 'chromium' ? inChromium : [])])(
      'a GET that starts after %s has ended gets the new data',
      async (_, body, method) => {
        const [mayWrite, mayList] = [gate(), gate()];
        let data = 'old';
        const site = await open({
          worker: counted(body),
          routes: {
            async '/write'() {
              await mayWrite;
              data = 'new';
              return 'done';
            },
            async '/list'({ hit }) {
              const read = data;
              if (hit === 1) await mayList;
              return read;
            },
          },
        });
        await site.goto('/');
        const write = site.text('/write', { method });
        await until(() => site.hits('/write'));
        const before = site.text('/list');
        await until(() => site.hits('/list'));
        mayWrite.open();
        await write;
        const earlier = await site.inWorker(() => looks);
        const after = site.text('/list');
        await until(async () => (await site.inWorker(() => looks)) > earlier, 'a second miss');
        mayList.open();
        expect([await before, await after]).toEqual(['old', 'new']);
        await site.idle();
        expect(await site.text('/list')).toBe('new');
      },
    );

    test('the one request that is sent is as the page made it', async () => {
      const mayAnswer = gate();
      const site = await open({
        routes: {
          '/page': html('', { 'accept-ch': 'Sec-CH-DPR' }),
          '/file': () => mayAnswer.then(() => 'file'),
        },
        worker: counted(`route('/file', new CacheFirst({ plugins: counting }));`),
      });
      await site.goto('/page?from=here');
      const bodies = site.evaluate(() =>
        Promise.all([1, 2, 3].map(async () => (await fetch('/file')).text())),
      );
      await until(() => site.inWorker(() => looks === 3));
      await until(() => site.hits('/file'));
      mayAnswer.open();
      expect(await bodies).toEqual(['file', 'file', 'file']);
      const sent = site.requests.filter(({ path }) => path === '/file');
      expect(sent.map(({ headers }) => [headers.referer, 'sec-ch-dpr' in headers])).toEqual([
        [`${site.origin}/page?from=here`, engine === 'chromium'],
      ]);
    });
  });

  // Only Chromium can be made to stop a worker at once.
  if (engine !== 'chromium') return;

  describe('a precaching worker that has just started', () => {
    const release = (chunk) =>
      worker(`
        self.fetched = [];
        self.left = [];
        const { fetch: send } = self;
        self.fetch = (...args) => {
          fetched.push(String(args[0].url ?? args[0]));
          return send(...args);
        };
        precacheAndRoute([{ url: '/index.html', revision: '1' }, { url: '${chunk}', revision: null }]);
        // No later listener hears of an event that was answered.
        self.addEventListener('fetch', ({ request, isTrusted }) =>
          left.push(isTrusted ? new URL(request.url).pathname : 'a stand-in'));`);
    const [oldChunk, newChunk] = ['/assets/lazy-3f9a1c2b.js', '/assets/lazy-77e0d4a1.js'];

    test('leaves an unrouted event stream to the browser, so that an update activates', async () => {
      const site = await open({
        worker: release(oldChunk),
        routes: {
          '/events.php'(_, response) {
            response.setHeader('content-type', 'text/event-stream');
            response.write('data: hello\n\n');
          },
        },
      });
      await site.stopWorker();
      await site.evaluate(
        () =>
          new Promise((resolve) => (new EventSource('/events.php').onmessage = () => resolve())),
      );
      expect(await site.inWorker(() => left)).toEqual(['/events.php']);
      await replaceWorker(site, release(newChunk));
    });

    test('neither answers nor fetches what cannot be an earlier chunk', async () => {
      const site = await open({ worker: release(oldChunk) });
      await replaceWorker(site, release(newChunk));
      const paths = [
        '/report.pdf',
        '/feed.xml',
        '/api/data.json',
        '/analytics.js',
        '/theme/custom.css',
        '/assets/config.js',
        '/assets/upload.png',
        '/assets/film.mp4',
      ];
      await site.idle();
      await site.stopWorker();
      await site.evaluate((paths) => Promise.all(paths.map((path) => fetch(path))), paths);
      expect(await site.inWorker(() => ({ fetched, left: left.sort() }))).toEqual({
        fetched: [],
        left: paths.toSorted(),
      });
    });

    test('gives an open tab the chunk of its release, offline too', async () => {
      const site = await open({ worker: release(oldChunk) });
      await replaceWorker(site, release(newChunk));
      await site.idle();
      await site.stopWorker();
      site.down();
      const load = (src) =>
        new Promise((resolve) => {
          const script = Object.assign(document.createElement('script'), { src });
          script.onload = script.onerror = ({ type }) => resolve(type);
          document.body.append(script);
        });
      expect(await site.evaluate(load, oldChunk)).toBe('load');
    });
  });
});
