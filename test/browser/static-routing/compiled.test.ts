import { inEachBrowser, until } from '../../rig';
import { noRestoring } from '../precaching/release';
import { bodies, bypassed, expectBodies, net, worker } from './support';

const precache = (urls, more = []) =>
  `precacheAndRoute(${JSON.stringify([...urls.map((url) => ({ url, revision: null })), ...more])});`;

const reasons = async (site) =>
  (await site.inWorker(() => routing.explainRoutes())).routes.map(({ reason }) => reason);

inEachBrowser(({ open, engine }) => {
  const isNative = engine === 'chromium';
  const compiled = isNative ? null : 'unsupported';
  const natively = (urls) => (isNative ? urls : []);

  test('hashed files and a NetworkOnly behind them bypass the worker; other files do not', async () => {
    const odd = [
      '/a/[id].1.js',
      '/a/(group)+@$.2.js',
      '/a/é ü.3.js',
      '/a/x:y*|^.4.js',
      '/a/{b}.5.js',
    ];
    const site = await open({
      routes: {
        '*': { headers: { vary: 'accept, user-agent' }, body: 'precached' },
        '/a/moved.6.js': { status: 302, headers: { location: '/a/app.1.js' } },
      },
      worker: worker(`
        useStaticRouting();
        ${precache(
          ['/a/app.1.js', '/a/moved.6.js', '/v.js?h=1&x=(a)*', ...odd],
          [{ url: '/a/index.html', revision: '1' }],
        )}
        express('/a{/*rest}', new NetworkOnly());
        setDefaultHandler(say('default'));`),
    });
    site.route('*', 'net');
    const spelled = await site.evaluate(
      (urls) => urls.map((url) => new URL(url, origin).pathname),
      odd,
    );
    const alone = ['/a/app.1.js', '/v.js?h=1&x=(a)*', ...spelled];
    const handled = ['/a/moved.6.js', '/a/', '/a/index', '/a/app.1.js?utm_x=1', '/a/app.1.js#top'];
    const stored = Object.fromEntries([...alone, ...handled].map((url) => [url, 'precached']));
    await expectBodies(site, {
      ...stored,
      '/A/app.1.js': 'net',
      '/a/other': 'net',
      '/v.js?h=2': 'default',
    });
    expect(await bypassed(site, [...alone, ...handled, '/A/app.1.js', '/a/other'])).toEqual(
      natively([...alone, '/A/app.1.js', '/a/other']),
    );
    site.down();
    await expectBodies(site, stored, { headers: { accept: 'a/b' } });
    expect(await site.navigate('/a/moved.6.js')).toBe('precached');
  });

  test('pages left open across updates get their files, offline too', async () => {
    const release = (n) =>
      worker(`${precache([`/assets/chunk.${n}.js`, '/assets/shared.0.js'])}
        setDefaultHandler(new NetworkOnly()); useStaticRouting();`);
    const site = await open({ worker: release(1), routes: { '*': ({ path }) => path } });
    const files = (...numbers) =>
      Object.fromEntries(numbers.map((n) => `/assets/chunk.${n}.js`).map((url) => [url, url]));
    expect(await site.deploy(release(2))).toBe('activated');
    const second = await site.openTab();
    expect(await site.deploy(release(3))).toBe('activated');
    const third = await site.openTab();
    site.down();
    await expectBodies(site, { ...files(1), '/assets/shared.0.js': '/assets/shared.0.js' });
    await expectBodies(second, files(1, 2));
    await expectBodies(third, files(1, 2, 3));
  });

  test('what cannot be proved equal stays in the handler, and explainRoutes says why', async () => {
    const site = await open({
      routes: net,
      worker: worker(`
        useStaticRouting();
        const plain = new NetworkOnly();
        class Own extends NetworkOnly { _handle = say('subclass'); }
        express('/plain', plain);
        express('/subclass', new Own());
        express('/patched', Object.assign(new NetworkOnly(), { handle: say('patched') }));
        express('/plugin', new NetworkOnly({ plugins: [{ fetchDidSucceed: say('plugin') }] }));
        express('/caught', plain).setCatchHandler(say('caught'));
        express('/two/:a-:b', plain);
        registerRoute('/exact', plain);
        registerRoute(/regexp/, plain);
        express('/after-network', plain);
        express('/replaced', say('replaced')).match = ({ url }) => url.pathname === '/blocked/x';
        express('/blocked/:name', plain);
        express('/blocked/:name', plain, 'POST');
        setDefaultHandler(say('default'));`),
    });
    const expected = {
      '/plain': 'net',
      '/after-network': 'net',
      '/subclass': 'subclass',
      '/patched': 'patched',
      '/plugin': 'plugin',
      '/caught': 'net',
      '/two/a-b': 'net',
      '/exact': 'net',
      '/exact?': 'net',
      '/blocked/x': 'replaced',
      '/blocked/y': 'net',
    };
    await expectBodies(site, expected);
    await expectBodies(site, { '/blocked/post': 'net' }, { method: 'POST' });
    expect(await bypassed(site, [...Object.keys(expected), '/blocked/post'])).toEqual(
      natively(['/plain', '/after-network', '/blocked/post']),
    );
    const { supported, routes } = await site.inWorker(() => routing.explainRoutes());
    expect(supported).toBe(isNative);
    expect(routes.map(({ reason }) => reason)).toEqual([
      compiled,
      'needs-handler',
      'needs-handler',
      'needs-handler',
      'catch-handler',
      'inexact-matcher',
      'bare-query',
      'opaque-matcher',
      compiled,
      'needs-handler',
      'behind-route',
      compiled,
      'needs-handler',
    ]);
    expect(routes[0]).toMatchObject({ compiled: isNative, source: isNative ? 'network' : null });
    expect(routes[10]).toMatchObject({
      kind: 'route',
      index: 10,
      label: 'GET /blocked/:name',
      why: expect.stringContaining('/blocked/x'),
      fix: expect.stringContaining('Register this route first'),
    });
  });

  test('another origin, a described function and a RegExp ahead of the precache keep their requests', async () => {
    const site = await open({ routes: net });
    const { otherOrigin } = site;
    await site.deploy(
      worker(`
        useStaticRouting();
        registerRoute(/taken/, say('regexp'), 'GET');
        ${precache(['/taken.1.js', '/free.1.js'])}
        registerRoute(({ url }) => url.pathname === '/api/own', say('own'), 'PUT')
          .description = { pathPrefix: '/api/own' };
        express('/api/:name', new NetworkOnly(), 'PUT');
        express('${otherOrigin}/far', new NetworkOnly(), 'POST');
        setDefaultHandler(say('default'), 'POST');`),
    );
    await site.goto('/');
    await expectBodies(site, { '/taken.1.js': 'regexp', '/free.1.js': 'net' });
    await expectBodies(site, { '/api/own': 'own', '/api/b': 'net' }, { method: 'PUT' });
    const far = `${otherOrigin}/far`;
    await expectBodies(site, { [far]: 'net', '/far': 'default' }, { method: 'POST' });
    expect(await bypassed(site, ['/free.1.js', '/api/b', far])).toEqual(
      natively(['/free.1.js', '/api/b', far]),
    );
  });

  test.each([
    ['compile: false', `useStaticRouting({ compile: false });`, 'net', 'compile-off'],
    [
      'a catch handler set later',
      `useStaticRouting();`,
      'net',
      'catch-handler',
      `setCatchHandler(say('caught'));`,
    ],
    [
      'an earlier router',
      `new Router().setDefaultHandler({ handler: say('earlier') }); useStaticRouting();`,
      'earlier',
      'behind-route',
    ],
    [
      'an earlier router of a subclass',
      `new (class extends Router { handleRequest = async () => new Response('earlier'); })().addFetchListener();
       useStaticRouting();`,
      'earlier',
      'custom-router',
    ],
  ])('%s keeps a route from compiling', async (_, before, body, reason, after = '') => {
    const site = await open({
      routes: net,
      worker: worker(`${before} express('/a', new NetworkOnly()); ${after}`),
    });
    await expectBodies(site, { '/a': body });
    expect(await bypassed(site, ['/a'])).toEqual([]);
    expect(await reasons(site)).toEqual([reason]);
  });

  test('explainRequest tells the way of a request without sending it', async () => {
    const site = await open({
      worker: worker(`
        const router = (self.router = new Router());
        useKillSwitch();
        useStaticRouting({ router, staticRoutes: [
          { condition: { urlPattern: '/live/*' }, source: 'network' },
          { condition: { requestDestination: 'image' }, source: 'fetch-event' }] });
        router.registerRoutes({ routes: [
          new NavigationRoute(say('page')),
          new ExpressRoute('/api/:id', new NetworkOnly()),
          new Route(({ request }) => request.destination.match(/image/).length, say('image')),
          new ExpressRoute('/form', say('form'), 'POST')] });`),
    });
    const explain = (input) =>
      site.inWorker((input) => routing.explainRequest(input, { router }), input);
    const way = ({ passed, takenBy }) =>
      [...passed, takenBy].map(({ label, why }) => `${label}: ${why}`);

    const api = await explain('/API/7');
    expect(way(api)).toEqual([
      '?kill-sw=true: This is not a navigation with that query.',
      '/live/* → network: Its "urlPattern" condition is not met.',
      'requestDestination "image" → fetch-event: Its "requestDestination" condition is not met.',
      `GET navigations: The request's mode is not "navigate".`,
      'GET /api/:id: It matches.',
    ]);
    expect(api).toMatchObject({
      url: `${site.origin}/API/7`,
      takenBy: { kind: 'route', index: 1 },
      staticSource: isNative ? 'network' : null,
    });
    const taker = async (input) => (await explain(input)).takenBy;
    expect(await taker('/live/a')).toMatchObject({ kind: 'rule', index: 0 });
    expect(await taker({ url: '/a', destination: 'image' })).toMatchObject({
      kind: 'route',
      index: 2,
    });
    expect(await taker({ url: '/form', method: 'post' })).toMatchObject({ label: 'POST /form' });
    expect(await taker({ url: '/live/a?kill-sw=true', mode: 'navigate' })).toMatchObject({
      kind: 'kill-switch',
    });
    expect(way(await explain('/form')).slice(-3)).toEqual([
      expect.stringContaining('Its matcher threw TypeError'),
      'POST /form: The method is not POST.',
      'the browser: Nothing takes it.',
    ]);
    await expect(explain('http://')).rejects.toThrow('invalid-request');
    expect(site.requests.map(({ path }) => path).filter((path) => path !== '/sw.js')).toEqual([
      '/',
    ]);
  });
});

inEachBrowser(
  ({ open }) => {
    test('the browser serves a hashed file and a NetworkOnly route while the worker stays stopped', async () => {
      const site = await open({
        worker: worker(`${noRestoring} ${precache(['/app.1.js', '/lost.1.js'])}
          express('/api/:id', new NetworkOnly()); registerRoute('/ping', new NetworkOnly());
          express('/race', raceNetwork(new NetworkFirst())); useStaticRouting();
          new BroadcastChannel('starts').postMessage('');`),
      });
      await site.evaluate(async () => {
        await (await caches.open((await caches.keys())[0])).delete('/lost.1.js');
      });
      await site.stopWorker();
      await site.evaluate(() => {
        self.starts = 0;
        (self.channel = new BroadcastChannel('starts')).onmessage = () => self.starts++;
      });
      const sources = async (url) => {
        await site.text(url);
        return until(() =>
          site.evaluate((url) => {
            const [entry] = performance.getEntriesByName(origin + url);
            return entry && [entry.workerMatchedSourceType, entry.workerFinalSourceType];
          }, url),
        );
      };
      expect(await sources('/app.1.js')).toEqual(['cache', 'cache']);
      expect(await sources('/lost.1.js')).toEqual(['cache', 'network']);
      expect(await sources('/api/1')).toEqual(['network', 'network']);
      expect(await sources('/ping')).toEqual(['network', 'network']);
      expect(await site.evaluate(() => self.starts)).toBe(0);
      expect((await sources('/race'))[0]).toBe('race-network-and-fetch-handler');
      await until(() => site.evaluate(() => self.starts));
    });

    test('a rule that can take a write stops fetches from being shared, at every start', async () => {
      const release = (body) =>
        worker(
          `import { writeLog } from '@switchyard/core/internal'; self.writeLog = writeLog; ${body}`,
        );
      const declare = (condition, source = 'network') =>
        `useStaticRouting(${JSON.stringify({ staticRoutes: [{ condition, source }] })});`;
      const site = await open();
      const hides = () => site.inWorker(() => writeLog.hasUnseen);
      for (const [body, expected] of [
        [declare({ or: [{ requestMethod: 'get' }, { requestDestination: 'font' }] }), false],
        [declare({ urlPattern: '/api/*' }, 'fetch-event'), false],
        [declare({ urlPattern: '/api/*' }, 'cache'), true],
        [
          `useStaticRouting(); express('/a', new NetworkOnly()); express('/a', say(''), 'PUT');`,
          false,
        ],
        [`useStaticRouting(); setDefaultHandler(new NetworkOnly(), 'POST');`, true],
        [`useStaticRouting(); express('/a', new NetworkOnly(), 'PUT');`, true],
      ]) {
        await site.deploy(release(body));
        expect([body, await hides()]).toEqual([body, expected]);
      }
      await site.stopWorker();
      expect(await hides()).toBe(true);
    });

    test('a large precache and many routes stay within the limits', async () => {
      const urls = Array.from({ length: 1100 }, (_, index) => `/assets/chunk-${index}.abcdef12.js`);
      const site = await open({
        routes: net,
        worker: worker(`${precache(urls)} useStaticRouting();
          for (let i = 0; i < 300; i++) {
            express('/assets/' + i + '/own', say('own'));
            express('/assets/' + i + '/:name', new NetworkOnly());
          }`),
      });
      const sample = [urls[0], urls[999], urls[1099], '/assets/0/a', '/assets/299/a'];
      await expectBodies(site, { '/assets/0/own': 'own', '/assets/299/own': 'own' });
      site.down();
      expect(Object.values(await bodies(site, sample))).toEqual(['net', 'net', 'net', null, null]);
      expect(await bypassed(site, sample)).toEqual([urls[0], urls[999], '/assets/0/a']);
      expect((await reasons(site)).at(-1)).toBe('over-budget');
    }, 400_000);
  },
  { only: ['chromium'] },
);
