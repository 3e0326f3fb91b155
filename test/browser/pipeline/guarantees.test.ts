import { gate, inEachBrowser, patient, readsAwaitWrites, until } from '../../rig';
import { page } from '../workerWith';
import { broken, seed, worker } from './worker';

const as = (token) => ({ headers: { authorization: token } });
const whose = ({ headers, hit }) => `${headers.authorization} ${hit}`;
const redirect = (location) => ({ status: 302, headers: { location } });

inEachBrowser(({ open, engine }) => {
  test('only whole, replayable responses are stored, whatever a plugin or step does', async () => {
    const site = await open({
      routes: {
        '/x/moved': redirect('/target'),
        '/rebuilt': redirect('/target'),
        '/target': ({ hit }) => page(`/target ${hit}`),
        '/x/part': { status: 206, headers: { 'content-range': 'bytes 0-1/9' }, body: 'ab' },
        '/x/cut': (_, response) => {
          response.writeHead(200, { 'content-length': 9999 });
          response.write('start', () => response.socket.end());
        },
        '/x/stream': { headers: { 'content-type': 'text/event-stream' }, body: 'data: 1\n\n' },
        '/x/missing': { status: 404, body: 'missing' },
      },
      worker: worker(
        `pipeline.get('/x/:name', fromNetwork(), toCache('c'));
         pipeline.get('/rebuilt', fromNetwork(), responseHandler(({ response }) => new Response(response.body)), toCache('c'));`,
        '{ plugins: [{ cacheWillUpdate: ({ response }) => response }] }',
      ),
    });
    for (const name of ['moved', 'part', 'cut', 'stream', 'missing']) await site.text(`/x/${name}`);
    expect(await site.text('/rebuilt')).toBe('/target 2');
    expect(await site.navigate('/x/moved')).toBe('/target 3');
    expect(await site.stored()).toEqual({ c: { '/x/missing': 'missing' } });
  });

  test('neither a fallback page nor a stored copy is stored under the request', async () => {
    const hang = gate();
    const site = await open({
      routes: {
        '*': broken,
        '/offline': 'offline',
        '/replaced': { status: 404 },
        '/raced': () => hang.then(() => 'late'),
        '/kept/strategy': 'from a strategy',
        '/kept/changed': 'changed',
      },
      worker: worker(`
        const shout = responseHandler(async ({ response }) => new Response((await response.text()).toUpperCase()));
        pipeline.get('/step', fromNetwork(), fromCache('/offline'), shout);
        pipeline.get('/made', fromNetwork(), say('offline'));
        pipeline.get('/thrown', fail('boom'), errorHandler(say('offline')));
        pipeline.get('/by-hand', ({ request }) => fetch(request).catch(() => caches.match('/offline')));
        pipeline.get('/replaced', fromNetwork(), responseHandler(say('offline')));
        pipeline.get('/raced', race(fromNetwork(), sequence(wait(20), say('offline'))));
        pipeline.get('/plugin', new NetworkOnly({ plugins: [{ handlerDidError: say('offline') }] }));
        pipeline.get('/copy', fromCache(), shout);
        pipeline.get('/strategy-copy', new NetworkFirst({ cacheName: 'static' }));
        pipeline.get('/kept/strategy', new NetworkOnly());
        pipeline.get('/kept/changed', fromNetwork(), shout);
        pipeline.get('/kept/made', say('made'));
        pipeline.get(toCache('c'));
      `),
    });
    await site.evaluate(async () => (await caches.open('static')).add('/offline'));
    for (const path of ['/copy', '/strategy-copy']) await seed(site, 'static', path, 'offline');
    const paths = 'step made thrown by-hand replaced raced plugin copy strategy-copy'.split(' ');
    for (const path of paths) expect(await site.text(`/${path}`)).toMatch(/^offline$/i);
    hang.open();
    for (const name of ['strategy', 'changed', 'made']) await site.text(`/kept/${name}`);
    expect((await site.stored()).c).toEqual({
      '/kept/strategy': 'from a strategy',
      '/kept/changed': 'CHANGED',
      '/kept/made': 'made',
    });
  });

  test('a copy that the browser would refuse is a miss', async () => {
    const site = await open({
      routes: { '/moved': redirect('/target') },
      worker: worker(`pipeline.get('/x/:name', fromCache(), fromCache('/page'), say('miss'));`),
    });
    await site.evaluate(async (other) => {
      const cache = await caches.open('static');
      await cache.put('/x/opaque', await fetch(`${other}/opaque`, { mode: 'no-cors' }));
      await cache.put('/page', await fetch('/moved'));
    }, site.otherOrigin);
    expect(await site.text('/x/opaque')).toBe('/target 1');
    expect(await site.navigate('/x/opaque')).toBe('miss');
  });

  test('the newest answer is stored and found', async () => {
    const first = gate();
    const site = await open({
      routes: { '/a': ({ hit }) => (hit === 1 ? first.then(() => 'older') : 'newer') },
      worker: worker(`
        pipeline.get('/a', fromNetwork(), toCache('c'), fromCache());
        pipeline.get('/q', fromNetwork(), toCache('c'), fromCache(undefined, { ignoreSearch: true }));
        pipeline.get('/both', fromNetwork(), toCache('c'), fromCache(), fromCache(null, { ignoreSearch: true }));
      `),
    });
    await seed(site, 'last-year', '/a', 'oldest');
    // The HTTP cache would hold the second request back behind the first.
    const slow = site.text('/a', { cache: 'no-store' });
    await until(() => site.hits('/a') === 1);
    expect(await site.text('/a', { cache: 'no-store' })).toBe('newer');
    first.open();
    expect(await slow).toBe('older');
    for (const url of ['/q?1', '/q?2', '/q?1', '/both?1', '/both?2']) await site.text(url);
    await site.idle();
    site.down();
    expect(await site.text('/a')).toBe('newer');
    expect(await site.text('/q?3')).toBe('/q 3');
    expect(await site.text('/both?1')).toBe('/both 1');
  });

  test('storage trouble is reported and fails nothing', async () => {
    const site = await open({
      worker: worker(
        `pipeline.get('/a', fromCache(), fromCache('/other'), fromNetwork(), updateCache('c'));
         for (const name of ['open', 'match', 'keys']) CacheStorage.prototype[name] = async () => { throw new Error('broken'); };`,
        `{ plugins: [{ storageDidFail({ mode }) { log.push(mode); throw new Error('hook'); } }] }`,
      ),
    });
    expect(await site.text('/a')).toBe('/a 1');
    await site.idle();
    expect(await site.inWorker(() => [...new Set(log)])).toEqual(['read', 'write']);
  });

  test('a response goes to the same credential alone, and the credential is not stored', async () => {
    const site = await open({
      routes: { '/me': whose, '/added': whose, '/strategy': whose },
      worker:
        readsAwaitWrites +
        worker(`
        const sign = (request) => new Request(request, { headers: { authorization: self.token } });
        pipeline.get('/me', fromCache(), fromNetwork(), toCache('c'));
        pipeline.get('/added', (data) => void (data.request = sign(data.request)), fromCache(), fromNetwork(), toCache('c'));
        pipeline.get('/strategy', fromCache(), new NetworkOnly({ plugins: [{ requestWillFetch: ({ request }) => sign(request) }] }), toCache('c'));
      `),
    });
    expect(await site.text('/me', as('secret-a'))).toBe('secret-a 1');
    expect(await site.text('/me', as('secret-a'))).toBe('secret-a 1');
    expect(await site.text('/me', as('secret-b'))).toBe('secret-b 2');
    for (const [index, token] of ['secret-a', 'secret-b'].entries()) {
      await site.inWorker((token) => void (self.token = token), token);
      expect(await site.text('/added')).toBe(`${token} ${index + 1}`);
      expect(await site.text('/strategy')).toBe(`${token} ${index + 1}`);
      await site.idle();
    }
    const headers = await site.evaluate(async () => {
      const cache = await caches.open('c');
      const all = [...(await cache.keys()), ...(await cache.matchAll())];
      return all.map(({ headers }) => [...headers].join());
    });
    expect(headers).toHaveLength(4);
    expect(headers.join()).not.toContain('secret');
    expect(await site.text('/me')).toBe('undefined 3');
  });

  test('partition names the user when the request begins, for strategy steps too', async () => {
    const site = await open({
      worker:
        readsAwaitWrites +
        worker(
          `pipeline.get('/a', fromCache(), fromNetwork(), toCache('c'));
         pipeline.get('/strategy', new CacheFirst({ cacheName: 'own' }));
         pipeline.get('/switch', fromCache(), fromNetwork(), anyHandler(() => void (self.user = 'bob')), toCache('c'));
         self.user = 'ann';`,
          '{ partition: () => self.user }',
        ),
    });
    for (const path of ['/a', '/strategy', '/a', '/strategy', '/switch']) {
      expect(await site.text(path)).toBe(`${path} 1`);
    }
    await site.idle();
    for (const path of ['/a', '/strategy', '/switch']) {
      expect(await site.text(path)).toBe(`${path} 2`);
    }
  });

  test.each(['', '{ partition: "ann" }'])(
    'an offline page is found in the precache or a cache of the app, for any user %s',
    async (options) => {
      const site = await open({
        worker: worker(
          `import { precache } from '@switchyard/precaching';
           precache([{ url: '/offline', revision: '1' }]);
           pipeline.get('/a', fromNetwork(), fromCache('/offline'));
           pipeline.get('/b', fromNetwork(), fromCache('/offline?other'), fromCache('/seeded'));`,
          options,
        ),
      });
      await seed(site, 'static', '/seeded', 'seeded');
      site.down();
      expect(await site.navigate('/a')).toBe('/offline 1');
      expect(await site.text('/a', as('token'))).toBe('/offline 1');
      expect(await site.text('/b', as('token'))).toBe('seeded');
    },
  );

  test('a precached page is that of the running release, not of one that waits', async () => {
    const release = (revision) =>
      worker(`import { precache } from '@switchyard/precaching';
        precache([{ url: '/offline', revision: '${revision}' }]);
        pipeline.get('/:name', fromCache(), fromNetwork(), fromCache('/offline'));`);
    const site = await open({ worker: release(1) });
    expect(await site.deploy(release(2), { takeOver: false })).toBe('installed');
    expect(site.hits('/offline')).toBe(2);
    site.down();
    expect([await site.text('/offline'), await site.text('/a')]).toEqual([
      '/offline 1',
      '/offline 1',
    ]);
  });

  test('a logout clears the caches, and drops the writes of runs under way', async () => {
    const site = await open({
      worker: worker(`
        const pause = anyHandler(() => { log.push('paused'); return held; });
        pipeline.get('/fetched', fromNetwork(), pause, toCache('c'));
        pipeline.get('/not-yet', pause, fromNetwork(), toCache('c'));
        pipeline.get('/strategy', pause, new NetworkFirst({ cacheName: 'own' }));
        pipeline.get('/never', updateCache('unused'));
      `),
    });
    await seed(site, 'unused', '/old', 'old');
    const paths = ['/fetched', '/not-yet', '/strategy'];
    const answers = Promise.all(paths.map((path) => site.text(path)));
    await until(() => site.inWorker(() => log.length === 3));
    await site.inWorker(() => clearRuntimeCaches().then(() => release()));
    expect(await answers).toEqual(paths.map((path) => `${path} 1`));
    expect(await site.stored()).toEqual({});
  });

  test('misses at once share one fetch, unless their credentials differ', async () => {
    const answer = gate();
    const site = await open({
      routes: { '/a': ({ headers }) => answer.then(() => headers.authorization) },
      worker:
        patient +
        worker(
          `pipeline.get('/a', fromCache(), fromNetwork(), toCache('c'));`,
          `{ plugins: [{ requestWillFetch: ({ request }) => (log.push(1), request) }] }`,
        ),
    });
    const tokens = [...Array(9).fill('a'), 'b'];
    const bodies = site.evaluate(
      (tokens) =>
        Promise.all(
          tokens.map(async (authorization) =>
            (await fetch('/a', { headers: { authorization } })).text(),
          ),
        ),
      tokens,
    );
    await until(() => site.inWorker(() => log.length === 10));
    answer.open();
    expect(await bodies).toEqual(tokens);
    expect(site.hits('/a')).toBe(2);
  });

  test.each(['on', 'off'])('no navigation is sent twice, with preload %s', async (preload) => {
    const late = gate();
    const site = await open({
      routes: {
        '*': ({ path }) => path,
        '/timeout': () => late.then(() => 'late'),
        '/broken': broken,
      },
      worker: worker(`
        ${preload === 'on' ? 'enableNavigationPreload();' : ''}
        pipeline.get('/race', race(fromPreload(), fromNetwork(), new NetworkFirst(), sequence(wait(30), fromNetwork())));
        pipeline.get('/read', async ({ preloadResponse }) => void log.push(await (await preloadResponse)?.text() ?? 'none'));
        pipeline.get('/preload', fromPreload(), toCache('c'), say('no preload'));
        pipeline.get('/update', fromCache(), updateCache('c'), updateCache('d'));
        pipeline.get('/timeout', fromNetwork({ timeout: 20 }), () => void log.push('timed out'));
        pipeline.get('/broken', fromPreload(), fromNetwork(), new NetworkOnly(), fromNetwork(), say('offline'));
      `),
    });
    for (const path of ['/race', '/read', '/unrouted']) {
      expect(await site.navigate(path)).toBe(path);
    }
    expect(await site.navigate('/preload')).toBe(preload === 'on' ? '/preload' : 'no preload');
    await seed(site, 'c', '/update', 'copy');
    expect(await site.navigate('/update')).toBe('copy');
    expect(await site.navigate('/broken')).toBe('offline');

    await site.evaluate(() => {
      document.body.append(Object.assign(document.createElement('iframe'), { src: '/timeout' }));
    });
    await until(() => site.inWorker(() => log.includes('timed out')));
    late.open();
    await until(() => site.evaluate(() => frames[0].document.body?.textContent === 'late'));

    expect((await site.stored()).d).toEqual({ '/update': '/update' });
    expect(await site.inWorker(() => log[0])).toBe(preload === 'on' ? '/read' : 'none');
    const paths = ['/race', '/read', '/update', '/timeout'];
    const once = [...paths, '/broken'].map((path) => [path, 1]);
    const fetched = await site.inWorker(() => sent);
    // WebKit cancels a preload that is still on its way when the copy is served.
    if (engine === 'webkit' && preload === 'on') delete fetched['/update'];
    expect(fetched).toEqual(preload === 'on' ? {} : Object.fromEntries(once));
    expect(site.hits('/unrouted')).toBe(1);
    // WebKit itself sometimes repeats a preload whose response is cloned.
    if (engine !== 'webkit' || preload === 'off')
      expect(paths.map(site.hits)).toEqual([1, 1, 1, 1]);
  });

  test('a failing server yields to the copy, a refusal does not, and a deadline ends a hang', async () => {
    const statuses = [503, 200, 503, 403];
    const reply = ({ hit }) => ({ status: statuses[hit - 1], body: `answer ${hit}` });
    const site = await open({
      routes: {
        '/a': reply,
        '/strict': reply,
        '/hang': () => {},
        '/retry': ({ hit }) => (hit === 1 ? redirect('/target') : 'second'),
      },
      worker:
        readsAwaitWrites +
        worker(`
        pipeline.get('/a', fromNetwork(), toCache('c'), fromCache());
        pipeline.get('/strict', fromNetwork({ fallbackStatuses: [403] }), toCache('c'), fromCache());
        pipeline.get('/retry', fromNetwork(), fromNetwork());
        registerRoute('/hang', new Pipeline({ networkDeadlineSeconds: 0.05 }).add(fromNetwork()));
        setCatchHandler(say('caught'));
      `),
    });
    for (const hit of [1, 2, 2, 4]) expect(await site.text('/a')).toBe(`answer ${hit}`);
    for (const hit of [1, 2, 3, 2]) expect(await site.text('/strict')).toBe(`answer ${hit}`);
    expect(await site.text('/retry', { redirect: 'error' })).toBe('second');
    expect(await site.text('/hang')).toBe('caught');
    await site.idle();
  });
});
