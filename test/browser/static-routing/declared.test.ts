import { gate, inEachBrowser, until } from '../../rig';
import { bypassed, expectBodies, net, spyOnAddRoutes, store, worker } from './support';

const declare = (rules, rest = `setDefaultHandler(say('handler'));`, before = '') =>
  worker(`${rest} useStaticRouting({ staticRoutes: ${rules} });`, before);

inEachBrowser(({ open, engine }) => {
  const isNative = engine === 'chromium';

  test('each source comes before routes and later listeners, for pages and web workers', async () => {
    const site = await open({
      routes: {
        ...net,
        '/w.js': `onmessage = async ({ data }) => postMessage(await Promise.all(
        data.map(async (url) => (await fetch(url)).text())));`,
      },
      worker: declare(
        `[{ condition: { urlPattern: '/net/own' }, source: 'fetch-event' },
          { condition: { or: [{ urlPattern: '/net/*' }, { requestDestination: 'worker' }] }, source: 'network' },
          { condition: { urlPattern: new URLPattern('/any/*', location.href) }, source: 'cache' },
          { condition: { urlPattern: '/named/*', runningStatus: 'running' }, source: { cacheName: 'two' } },
          { condition: { urlPattern: '/asleep', runningStatus: 'not-running' }, source: 'network' }]`,
        `express('/:first/own', say('route'));
         self.addEventListener('fetch', (event) => event.respondWith(new Response('listener')));`,
      ),
    });
    await store(site, 'one', { '/any/own': 'one', '/named/a': 'one' });
    await store(site, 'two', { '/any/b': 'two', '/named/own': 'two' });
    const expected = {
      '/net/own': 'route',
      '/asleep': 'listener',
      '/net/a': 'net',
      '/any/own': 'one',
      '/any/b#fragment': 'two',
      '/any/b?query': 'net',
      '/named/a': 'net',
      '/named/own': 'two',
    };
    const urls = Object.keys(expected);
    await expectBodies(site, expected);
    await expectBodies(site, { '/any/b': 'net' }, { method: 'POST' });
    await expectBodies(site, { '/any/b': 'two' }, { headers: { range: 'bytes=0-0' } });
    expect(await bypassed(site, urls)).toEqual(isNative ? urls.slice(2) : []);

    const inWebWorker = await site.evaluate((urls) => {
      const webWorker = new Worker('/w.js');
      webWorker.postMessage(urls);
      return new Promise((resolve) => (webWorker.onmessage = ({ data }) => resolve(data)));
    }, urls);
    expect(inWebWorker).toEqual(Object.values(expected));
    expect(await site.evaluate(() => caches.keys())).toEqual(['one', 'two']);
  });

  test('a failing network reaches no catch handler, and failing storage is a miss', async () => {
    const site = await open({
      routes: net,
      worker: declare(
        `[{ condition: { urlPattern: '/net' }, source: 'network' },
          { condition: { urlPattern: '/miss' }, source: 'cache' }]`,
        `setDefaultHandler(new NetworkOnly()); setCatchHandler(say('caught'));
         caches.match = () => Promise.reject(new Error('broken'));`,
      ),
    });
    await expectBodies(site, { '/miss': 'net' });
    site.down();
    await expectBodies(site, { '/net': null, '/miss': null, '/other': 'caught' });
    expect(await site.inWorker(() => rig.errors)).toEqual([]);
  });

  test.each([true, false])('no navigation is sent twice, preload %s', async (preload) => {
    const site = await open({
      worker: declare(
        `[{ condition: { urlPattern: '/net' }, source: 'network' },
          { condition: { urlPattern: '/miss' }, source: 'cache' },
          { condition: { urlPattern: '/race*' }, source: 'race-network-and-fetch-handler' }]`,
        `${preload ? 'routing.enableNavigationPreload();' : ''}
         express('/compiled', new NetworkOnly());
         express('/race', new NetworkFirst());
         express('/own', raceNetwork(async ({ event }) => (await event.preloadResponse) ?? new NetworkOnly().handle(event)));
         express('/marked', raceNetwork(new NetworkFirst()));`,
      ),
    });
    // WebKit itself may repeat a preloaded navigation unless the preload is handed on at once.
    const late =
      preload && engine === 'webkit' ? [] : ['/miss', '/race', '/marked', '/own', '/compiled'];
    const paths = ['/net', '/race-unrouted', ...late];
    for (const path of paths) expect(await site.navigate(path)).toBe(`${path} 1`);
    await site.idle();
    expect(paths.map(site.hits)).toEqual(paths.map(() => 1));
  });

  describe.each([
    [
      'a racing rule',
      (handler) =>
        declare(
          `[{ condition: { urlPattern: '/r/*' }, source: 'race-network-and-fetch-handler' }]`,
          `express('/r/:name', ${handler});`,
        ),
    ],
    [
      'raceNetwork',
      (handler) => worker(`useStaticRouting(); express('/r/:name', raceNetwork(${handler}));`),
    ],
  ])('%s', (_, racing) => {
    test('gives a 2xx that comes first, and otherwise the handler its turn', async () => {
      const held = gate();
      const site = await open({
        routes: { '/r/slow': () => held, '/r/bad': { status: 500, body: 'bad' } },
        worker: racing(`({ params }) => params.name === 'slow'
          ? new Response('handler')
          : new Promise((resolve) => (self['end ' + params.name] = () => resolve(new Response('handler'))))`),
      });
      const finish = (name) =>
        until(() => site.inWorker((key) => Boolean(self[key]) && !self[key](), `end ${name}`));
      expect(await site.text('/r/fast')).toBe('/r/fast 1');
      await finish('fast');
      expect(await site.text('/r/slow')).toBe('handler');
      held.open('late');
      const bad = site.text('/r/bad');
      await until(() => site.hits('/r/bad'));
      await finish('bad');
      expect(await bad).toBe('handler');
    });

    test('leaves fetch alone, so a handler that calls it is sent twice unless the browser races', async () => {
      const site = await open({
        worker: `self.plainFetch = fetch; ${racing(
          `({ request, params }) => params.name === 'left' ? undefined : fetch(request)`,
        )}`,
      });
      expect(await site.text('/r/own')).toMatch(/^\/r\/own \d$/);
      expect(await site.text('/r/left')).toBe('/r/left 1');
      await until(async () => (await bypassed(site, ['/r/own', '/r/left'])).length === 0);
      await site.idle();
      await until(() => isNative || site.hits('/r/own') > 1);
      expect(['/r/own', '/r/left'].map(site.hits)).toEqual([isNative ? 1 : 2, 1]);
      expect(await site.inWorker(() => fetch === plainFetch)).toBe(true);
    });

    test('shares its fetch with the handler, whose write lands', async () => {
      const site = await open({ worker: racing(`new CacheFirst({ cacheName: 'c' })`) });
      const urls = [...'abcdefgh'].map((name) => `/r/${name}`);
      const answers = Object.fromEntries(urls.map((url) => [url, `${url} 1`]));
      await expectBodies(site, answers);
      await until(async () => (await bypassed(site, urls)).length === 0);
      const { c: stored = {} } = await site.stored();
      expect(answers).toMatchObject(stored);
      // In its own race, Chromium now and then cuts the handler's body off, as it does for any worker.
      expect(Object.keys(stored).length).toBeGreaterThanOrEqual(isNative ? 1 : urls.length);
      expect(urls.map(site.hits)).toEqual(urls.map(() => 1));
      site.down();
      await expectBodies(site, { ...stored, '/r/z': null });
    });
  });

  test('the worker races what the browser does not: a web worker, and a route with no rule', async () => {
    const site = await open({
      routes: { '/w.js': `fetch('/r/a').then((response) => response.text()).then(postMessage);` },
      worker: worker(`useStaticRouting();
        const slow = raceNetwork(() => new Promise((resolve) => (self.ends ??= []).push(resolve)));
        express('/r/:name', slow);
        registerRoute(/unruled/, slow);`),
    });
    const inWebWorker = await site.evaluate(
      () => new Promise((resolve) => (new Worker('/w.js').onmessage = ({ data }) => resolve(data))),
    );
    expect([inWebWorker, await site.text('/unruled')]).toEqual(['/r/a 1', '/unruled 1']);
    await site.inWorker(() => ends.forEach((end) => end(new Response())));
  });

  test.each([
    ['255 rules', 300, `i % 2 ? 'network' : 'fetch-event'`, 255],
    ['1023 conditions', 1100, `i < 1099 && i % 1000 ? 'network' : 'fetch-event'`, 4],
  ])('rules past %s, over two calls, run in the handler', async (_, count, source, registered) => {
    const site = await open({
      routes: net,
      worker: worker(
        `const rules = Array.from({ length: ${count} }, (_, i) =>
           ({ condition: { urlPattern: '/r/' + i }, source: ${source} }));
         useStaticRouting({ staticRoutes: rules.slice(0, 200) });
         useStaticRouting({ staticRoutes: rules.slice(200) });
         express('/r/:n', say('handler'));`,
        spyOnAddRoutes,
      ),
    });
    const late = `/r/${count - 3}`;
    await expectBodies(site, { '/r/0': 'handler', '/r/1': 'net', [late]: 'net' });
    expect(await bypassed(site, ['/r/1', late])).toEqual(isNative ? ['/r/1'] : []);
    expect(await site.inWorker(() => added.map(({ length }) => length))).toEqual(
      isNative ? [registered] : [],
    );
  });

  test('neighbours nested to the limit are not merged past it', async () => {
    const site = await open({
      routes: net,
      worker: declare(
        `['/a', '/b'].map((urlPattern) => ({ source: 'network',
           condition: Array(9).fill().reduce((inner) => ({ or: [inner] }), { urlPattern }) }))`,
      ),
    });
    await expectBodies(site, { '/a': 'net', '/b': 'net', '/c': 'handler' });
    expect(await bypassed(site, ['/a', '/b'])).toEqual(isNative ? ['/a', '/b'] : []);
  });

  test('a bad rule throws at the call, names its place, and declares nothing', async () => {
    const site = await open({ worker: worker(`setDefaultHandler(say('handler'));`) });
    const results = await site.inWorker(() => {
      const good = { condition: { urlPattern: '/*' }, source: 'network' };
      const loop = {};
      loop.not = loop;
      const when = (condition) => ({ ...good, condition });
      const bad = [
        [null, ''],
        [{ ...good, sorce: 1 }, '.sorce'],
        [{ source: 'network' }, '.condition'],
        [when({}), '.condition'],
        [when({ requestMode: undefined }), '.condition'],
        [when({ requestMode: 'cors', requestHeader: 'a' }), '.condition.requestHeader'],
        [when({ requestMode: 'websocket' }), '.condition.requestMode'],
        [when({ requestDestination: 'img' }), '.condition.requestDestination'],
        [when({ runningStatus: 'stopped' }), '.condition.runningStatus'],
        ...[null, 'TRACE', 'GET POST', ['GET']].map((requestMethod) => [
          when({ requestMethod }),
          '.condition.requestMethod',
        ]),
        ...[/a/, '/(\\d+)', '/(', 7, new URL(location.href)].map((urlPattern) => [
          when({ urlPattern }),
          '.condition.urlPattern',
        ]),
        [when({ urlPattern: { path: '/a' } }), '.condition.urlPattern.path'],
        [when({ urlPattern: { pathname: /a/ } }), '.condition.urlPattern.pathname'],
        [when({ or: [good.condition], requestMode: 'cors' }), '.condition'],
        [when({ or: good.condition }), '.condition.or'],
        [when({ or: [good.condition, { x: 1 }] }), '.condition.or[1].x'],
        [when(loop), `.condition${'.not'.repeat(10)}`],
        ...['race-network-and-cache', null, []].map((source) => [{ ...good, source }, '.source']),
        [{ ...good, source: { cacheName: '' } }, '.source.cacheName'],
        [{ ...good, requiredConditions: 'or' }, '.requiredConditions'],
      ];
      const attempt = (options) => {
        try {
          routing.useStaticRouting(options);
        } catch (error) {
          return `${error.code} ${error.details?.at ?? ''}`;
        }
      };
      return [
        ...bad.map(([rule, at]) => [
          attempt({ staticRoutes: [good, rule] }),
          `invalid-static-route staticRoutes[1]${at}`,
        ]),
        ...[
          null,
          [good],
          { routes: [] },
          { compile: 'no' },
          { router: {} },
          new routing.Router(),
        ].map((options) => [attempt(options), 'invalid-option ']),
      ];
    });
    expect(results.map(([actual]) => actual)).toEqual(results.map(([, expected]) => expected));
    expect((await site.inWorker(() => routing.explainRoutes())).rules).toEqual([]);
  });

  test('development warns of patterns and methods that mislead', async () => {
    const site = await open();
    await site.deploy(
      declare(
        `[{ urlPattern: '*.png' }, { urlPattern: '/*.png' }, { urlPattern: { pathname: 'a/*' } },
          { urlPattern: '*://*:*/*.png' }, { urlPattern: { search: 'v=1' } }, { requestMethod: 'patch' },
          { urlPattern: { hostname: 'cdn.test' } }, { requestMethod: 'post' },
         ].map((condition) => ({ condition, source: 'network' }))`,
        '',
        `self.warnings = []; console.warn = (_, text) => warnings.push(text);`,
      ),
      { path: '/app/sw.js', development: true },
    );
    await site.goto('/app/');
    expect(await site.inWorker(() => warnings)).toEqual([
      expect.stringMatching(/^staticRoutes\[0\].*means "\/app\/\*\.png"/),
      expect.stringMatching(/^staticRoutes\[2\].*means "\/app\/a\/\*"/),
      expect.stringMatching(/^staticRoutes\[4\].*has no path/),
      expect.stringMatching(/^staticRoutes\[5\].*does not match PATCH/),
    ]);
  });

  test('capabilities are probed without registering anything', async () => {
    const site = await open({
      worker: worker(
        `setDefaultHandler(say('handler'));
         self.oninstall = () => (self.inInstall = routing.getStaticRoutingCapabilities());`,
      ),
    });
    const found = await site.inWorker(() => ({
      inInstall,
      later: routing.getStaticRoutingCapabilities(),
      supports: [['or', 'not'], ['or', 'weekday'], []].map(routing.supportsConditions),
    }));
    const list = (names) => (isNative ? names.split(' ') : []);
    expect(found.later).toEqual({
      supportedConditions: list(
        'not or requestDestination requestMethod requestMode runningStatus urlPattern',
      ),
      supportedSources: list('network cache fetch-event race-network-and-fetch-handler cacheName'),
    });
    expect(found.inInstall).toEqual(found.later);
    expect(found.supports).toEqual([isNative, false, true]);
    expect(await site.text('/a')).toBe('handler');
  });

  test('requiredConditions fails the install where the browser lacks one', async () => {
    const site = await open();
    const requiring = (name) =>
      declare(
        `[{ condition: { urlPattern: '/a' }, source: 'network', requiredConditions: ['${name}'] }]`,
        '',
        `self.addEventListener('error', ({ error }) =>
           new BroadcastChannel('errors').postMessage(error.message));`,
      );
    await site.evaluate(() => {
      self.channel = new BroadcastChannel('errors');
      channel.onmessage = ({ data }) => (self.heard = data);
    });
    expect(await site.deploy(requiring('weekday'))).toBe('redundant');
    expect(await until(() => site.evaluate(() => self.heard))).toBe(
      'unsupported-condition: {"rule":0,"missing":["weekday"]}',
    );
    expect(await site.deploy(requiring('urlPattern'), { path: '/sw2.js' })).toBe(
      isNative ? 'activated' : 'redundant',
    );
  });
});

inEachBrowser(
  ({ open }) => {
    /** Makes `addRoutes` ignore a key, as a browser that does not know it would. */
    const ignoring = (key) => `
      const native = InstallEvent.prototype.addRoutes;
      const hide = (condition) => new Proxy(condition, {
        get: (target, name) => (name === '${key}' ? undefined : target[name]) });
      InstallEvent.prototype.addRoutes = function (rules) {
        return native.call(this, rules.map((rule) => ({
          get condition() { return hide(rule.condition); },
          get source() { return rule.source; },
        })));
      };`;
    const refusing = `
      const native = InstallEvent.prototype.addRoutes;
      InstallEvent.prototype.addRoutes = function (rules) {
        return native.call(this, this.isTrusted ? [...rules, {}] : rules);
      };`;

    test.each([
      ['ignores a key', ignoring('requestMode'), ['/first']],
      ['ignores "or"', ignoring('or'), []],
      ['rejects the rules', refusing, []],
    ])('a browser that %s still routes every request rightly', async (_, browser, expected) => {
      const site = await open({
        routes: net,
        worker: declare(
          `[{ condition: { urlPattern: '/first' }, source: 'network' },
            { condition: { urlPattern: '/second', requestMode: 'navigate' }, source: 'cache' },
            { condition: { urlPattern: '/third', requestMode: 'cors' }, source: 'fetch-event' },
            { condition: { urlPattern: '/third' }, source: 'network' }]`,
          undefined,
          browser,
        ),
      });
      await expectBodies(site, { '/first': 'net', '/second': 'handler', '/third': 'handler' });
      expect(await bypassed(site, ['/first', '/second', '/third'])).toEqual(expected);
    });
  },
  { only: ['chromium'] },
);
