import { gate, inEachBrowser, patient, readsAwaitWrites, until } from '../../rig';
import { broken, seed, worker } from './worker';

inEachBrowser(({ open }) => {
  test('each kind of step runs when the table says', async () => {
    const site = await open({
      worker: worker(`
        const kinds = (at) => [
          requestHandler(() => void log.push('request' + at)),
          responseHandler(() => void log.push('response' + at)),
          anyHandler(() => void log.push('any' + at)),
          responseWaitUntilHandler(() => log.push('responseWait' + at)),
          waitUntilHandler(() => log.push('wait' + at)),
          conditionalHandler(async () => log.push('condition' + at)),
        ];
        pipeline.get('/kinds', ...kinds(1), errorHandler(say('no error')), say('a'), ...kinds(2),
          responseHandler(async ({ response }) => new Response(await response.text() + 'b')),
          anyHandler(fail('boom')), ...kinds(3),
          errorHandler(({ error }) => void log.push(error.message)),
          anyHandler(({ error }) => void log.push(String(error))));
        pipeline.get('/skip', sequence(conditionalHandler(async () => false), say('inner')), say('outer'));
      `),
    });
    expect(await site.text('/kinds')).toBe('ab');
    expect(await site.inWorker(() => log.join(' '))).toBe(
      'request1 any1 wait1 condition1 response2 any2 responseWait2 wait2 condition2 boom undefined',
    );
    expect(await site.text('/skip')).toBe('outer');
  });

  test('an error goes to the next error handler whose path fits, or fails the request', async () => {
    const site = await open({
      worker: worker(`
        pipeline.get('/e/:name', fail('boom'));
        pipeline.get('/undefined', () => Promise.reject(), say('skipped'));
        pipeline.get('/text', () => 'text', errorHandler(({ error }) => new Response(error.code)));
        pipeline.get('/uncalled', fromPreload, errorHandler(({ error }) => new Response(error.code)));
        pipeline.post(errorHandler(say('wrong method')));
        pipeline.get('/e/again', errorHandler(fail('again')));
        pipeline.get('/e/cleared', errorHandler(() => {}));
        pipeline.get(/(caught|again)$/, errorHandler(({ error }) => new Response(error.message)));
      `),
    });
    expect(await site.text('/e/caught')).toBe('boom');
    expect(await site.text('/e/again')).toBe('again');
    expect(await site.text('/e/cleared')).toBe('/e/cleared 1');
    expect(await site.text('/e/loose')).toBeNull();
    expect(await site.text('/undefined')).toBeNull();
    expect(await site.text('/text')).toBe('invalid-step-result');
    expect(await site.text('/uncalled')).toBe('invalid-step-result');
  });

  test('background work delays nothing, has its own body, and keeps the worker alive', async () => {
    const site = await open({
      worker: worker(`
        pipeline.get('/a', fromNetwork(),
          responseWaitUntilHandler(async ({ response }) => { await held; log.push(await response.text()); }),
          waitUntilHandler(fail('ignored')),
          anyHandler(({ waitUntil }) => waitUntil(Promise.reject(new Error('ignored')))));
      `),
    });
    expect(await site.text('/a')).toBe('/a 1');
    expect(await site.inWorker(() => [rig.open > 0, log])).toEqual([true, []]);
    await site.inWorker(() => release());
    await site.idle();
    expect(await site.inWorker(() => log)).toEqual(['/a 1']);
  });

  test('methods, paths and nesting choose the steps, and the rest is left alone', async () => {
    const site = await open({
      worker: worker(`
        const show = ({ params }) => Response.json(params);
        for (const verb of ['get', 'post', 'put', 'delete', 'patch']) pipeline[verb]('/verb', say(verb));
        pipeline.all('/dav', ifMethod('propfind'), say('propfind'));
        pipeline.get('/café/:unused', () => {});
        pipeline.get('/café/:name', show);
        pipeline.get(/\\/n\\/(\\d+)/g, show);
        const nested = new Pipeline();
        pipeline.get('/u/:user/*rest', nested);
        nested.get('/u/:user/posts/:post', show);
        pipeline.get('/page', ifNavigation(), say('navigation'));
        pipeline.get('/client', ({ clientId, url }) => new Response(!!clientId + url.search));
        pipeline.get('/through', () => {});
        pipeline.get('/events', fromNetwork(), toCache('c'));
        pipeline.all(toCache('c'), errorHandler(say('error')));
        self.addEventListener('fetch', ({ request }) => log.push(new URL(request.url).pathname));
      `),
    });
    for (const method of ['GET', 'POST', 'PUT', 'DELETE', 'PATCH']) {
      expect(await site.text('/verb', { method })).toBe(method.toLowerCase());
    }
    expect(await site.text('/dav', { method: 'PROPFIND' })).toBe('propfind');
    expect(await site.text('/café/a b')).toBe('{"name":"a b"}');
    expect([await site.text('/n/7'), await site.text('/n/8')]).toEqual(['["7"]', '["8"]']);
    expect(JSON.parse(await site.text('/u/ann/posts/3'))).toMatchObject({ user: 'ann', post: '3' });
    expect(await site.navigate('/page')).toBe('navigation');
    expect(await site.text('/client?q')).toBe('true?q');
    expect(await site.text('/through')).toBe('/through 1');

    const left = ['/dav', '/u/ann/likes', '/page', '/other'];
    for (const path of left) expect(await site.text(path)).toBe(`${path} 1`);
    await site.text('/events', { headers: { accept: 'text/event-stream' } });
    const passed = await site.inWorker(() => log.filter((path) => path !== '/favicon.ico'));
    expect(passed).toEqual([...left, '/events']);
  });

  test('a pipeline handles a route, an event or a FetchData', async () => {
    const site = await open({
      routes: { '/route/down': broken },
      worker: worker(`
        const inner = new Pipeline().add(({ params }) => params.id === 'a' ? new Response('got a') : undefined);
        registerRoute(new ExpressRoute('/route/:id', inner));
        setCatchHandler(say('caught'));
        const plain = new Pipeline().add(say('plain'));
        pipeline.get('/inside/:id', (data) => inner.handle(data));
        self.addEventListener('fetch', (event) => {
          if (event.request.url.endsWith('/event')) event.respondWith(plain.handle(event));
          if (!event.request.url.endsWith('/data')) return;
          const data = new FetchData(event);
          data.params = { id: 'a' };
          event.respondWith(inner.handle(data).then(() => data.response));
        });
      `),
    });
    expect(await site.text('/route/a')).toBe('got a');
    expect(await site.text('/route/b')).toBe('/route/b 1');
    expect(await site.text('/route/down')).toBe('caught');
    expect(await site.text('/event')).toBe('plain');
    expect(await site.text('/data')).toBe('got a');
    expect(await site.text('/inside/a')).toBe('got a');
  });

  test('cache, then network with a timeout, then an offline page', async () => {
    const slow = gate();
    const site = await open({
      routes: { '/slow/a': () => slow.then(() => 'late') },
      worker:
        readsAwaitWrites +
        worker(`
        pipeline.get('/articles/:name', fromCache(), fromNetwork(), toCache('articles'), fromCache('/offline'));
        pipeline.get('/slow/:name', fromNetwork({ timeout: 50 }), errorHandler(say('error')), fromCache('/offline'));
      `),
    });
    await seed(site, 'static', '/offline', 'offline');
    expect(await site.text('/articles/a')).toBe('/articles/a 1');
    expect(await site.text('/articles/a')).toBe('/articles/a 1');
    expect(await site.text('/slow/a')).toBe('offline');
    // The hung fetch holds no event open.
    await site.idle();
    slow.open();
    site.down();
    expect(await site.text('/articles/a')).toBe('/articles/a 1');
    expect(await site.navigate('/articles/b')).toBe('offline');
  });

  test('updateCache stores a fresh answer, and refreshes a copy', async () => {
    const slow = gate();
    const site = await open({
      routes: { '/slow': () => slow.then(() => 'late') },
      worker: worker(`
        pipeline.get('/a', fromCache(), fromNetwork(), updateCache('c'));
        pipeline.get('/app/:view', fromCache('/shell'), updateCache('c'));
        pipeline.get('/slow', fromNetwork({ timeout: 50 }), fromCache('/shell'), updateCache('c'));
      `),
    });
    await seed(site, 'c', '/shell', 'old shell');
    expect(await site.text('/a')).toBe('/a 1');
    await site.idle();
    expect(await site.text('/a')).toBe('/a 1');
    expect(await site.text('/slow')).toBe('old shell');
    slow.open();
    expect(await site.text('/app/inbox')).toBe('old shell');
    expect(await site.stored()).toEqual({
      c: { '/a': '/a 2', '/shell': '/shell 1', '/slow': 'late' },
    });
    expect(site.hits('/slow')).toBe(1);
    site.down();
    expect(await site.text('/a')).toBe('/a 2');
    await site.idle();
  });

  test('a race goes to the first answer, and the losers finish their work', async () => {
    const slow = gate();
    const site = await open({
      routes: { '/slow': () => slow.then(() => 'fresh'), '/503': { status: 503, body: 'busy' } },
      worker: worker(`
        const later = (text) => sequence(wait(50), say(text));
        pipeline.get('/slow', race(sequence(fromNetwork(), toCache('c')), sequence(fromCache(), wait(50))));
        pipeline.get('/throws', race(fail('boom'), () => {}, () => Response.error(), later('answer')));
        pipeline.get('/all-throw', race(() => {}, fail('boom')), errorHandler(({ error }) => new Response(error.message)));
        pipeline.get('/none', race(() => {}, fromCache()), race(), say('next'));
        pipeline.get('/503', race(fromNetwork(), sequence(wait(200), fromCache())));
        pipeline.get('/p/:id', race(
          sequence(ifUrl('/p/:loser'), ({ params }) => void (params.id = 'changed')),
          sequence(wait(20), ({ params }) => Response.json(params))));
      `),
    });
    await seed(site, 'c', '/slow', 'copy');
    expect(await site.text('/slow')).toBe('copy');
    slow.open();
    expect(await site.stored()).toEqual({ c: { '/slow': 'fresh' } });
    expect(await site.text('/throws')).toBe('answer');
    expect(await site.text('/all-throw')).toBe('boom');
    expect(await site.text('/none')).toBe('next');
    expect(await site.text('/p/1')).toBe('{"id":"1"}');
    expect(await site.fetch('/503')).toMatchObject({ status: 503, body: 'busy' });
    await seed(site, 'c', '/503', 'copy');
    expect(await site.text('/503')).toBe('copy');
  });

  test("a loser's body and a timed-out one are released", async () => {
    const answer = gate();
    const closed = [];
    const endless = async ({ path }, response) => {
      await answer;
      const timer = setInterval(() => response.write('x'.repeat(4096)), 10);
      response.on('close', () => (clearInterval(timer), closed.push(path)));
    };
    const site = await open({
      routes: { '/race': endless, '/timeout': endless },
      worker: worker(`
        pipeline.get('/race', race(fromNetwork(), say('quick')));
        pipeline.get('/timeout', fromNetwork({ timeout: 20 }), say('quick'));
      `),
    });
    expect([await site.text('/race'), await site.text('/timeout')]).toEqual(['quick', 'quick']);
    answer.open();
    await until(() => closed.length === 2, 'both connections to close');
  });

  test('every step can read the request body, and it is sent once', async () => {
    const echo = ({ body, headers }) => `${headers['x-added'] ?? ''}${body}`;
    const site = await open({
      routes: { '/read': echo, '/race': echo, '/rewrite': echo, '/down': broken },
      worker: worker(`
        const read = async ({ request }) => void log.push(await request.text());
        pipeline.post('/read', read, waitUntilHandler(read), race(read, read), { handle: read }, read);
        pipeline.post('/race', race(fromNetwork(), fromNetwork(), new NetworkOnly()));
        pipeline.post('/down', new NetworkOnly(), fromNetwork(), fromNetwork());
        pipeline.post('/rewrite', (data) => {
          data.request = new Request(data.request, { headers: { 'x-added': 'added:' } });
        });
      `),
    });
    const post = { method: 'POST', body: 'text' };
    expect(await site.text('/read', post)).toBe('text');
    expect(await site.text('/race', post)).toBe('text');
    expect(await site.text('/rewrite', post)).toBe('added:text');
    expect(await site.text('/down', post)).toBeNull();
    await site.idle();
    expect(await site.inWorker(() => log)).toEqual(Array(6).fill('text'));
    expect(await site.inWorker(() => sent)).toEqual({
      '/read': 1,
      '/race': 1,
      '/rewrite': 1,
      '/down': 1,
    });
  });

  test('a failed network is a no-response error, and a large body streams through', async () => {
    const rest = gate();
    const site = await open({
      routes: {
        '/down': broken,
        '/large': async (_, response) => {
          response.writeHead(200, { 'content-length': 12e6 }).write('x'.repeat(1e6));
          await rest;
          response.end('x'.repeat(11e6));
        },
      },
      worker:
        patient +
        worker(`
        pipeline.get('/down', ({ event }) => new Pipeline().handle(event).catch((error) => new Response(error.code)));
        pipeline.get('/large', fromCache(), race(fromNetwork(), fromNetwork()), toCache('c'));
      `),
    });
    expect(await site.text('/down')).toBe('no-response');
    await site.evaluate(async () => void (self.large = await fetch('/large')));
    rest.open();
    expect(await site.evaluate(async () => (await large.text()).length)).toBe(12e6);
    await site.idle();
    site.down();
    expect(await site.evaluate(async () => (await (await fetch('/large')).text()).length)).toBe(
      12e6,
    );
  });

  test('a strategy is a step', async () => {
    const site = await open({
      routes: { '/down/page': broken, '/down/error': broken, '/down/end': broken },
      worker:
        readsAwaitWrites +
        worker(`
        pipeline.get('/first', new CacheFirst({ cacheName: 'own' }),
          responseHandler(async ({ response }) => new Response('<' + await response.text() + '>')));
        pipeline.get('/miss', new CacheOnly());
        pipeline.get('/down/:how', new NetworkOnly());
        pipeline.get('/down/page', say('page'));
        pipeline.get('/down/error', errorHandler(({ error }) => new Response(error.code)));
      `),
    });
    expect(await site.text('/first')).toBe('</first 1>');
    expect(await site.text('/first')).toBe('</first 1>');
    expect(await site.text('/miss')).toBe('/miss 1');
    expect(await site.text('/down/page')).toBe('page');
    expect(await site.text('/down/error')).toBe('no-response');
    expect(await site.text('/down/end')).toBeNull();
    expect(await site.inWorker(() => sent['/down/end'])).toBe(1);
    expect(await site.stored()).toEqual({ own: { '/first': '/first 1' } });
  });

  test('plugins run once a request, and see only the caches that the pipeline writes', async () => {
    const site = await open({
      worker: worker(
        `pipeline.get('/:name', fromCache(), fromNetwork(), toCache('c'));`,
        `{ plugins: [{
          handlerWillStart: ({ state }) => { state.seen = []; },
          cachedResponseWillBeUsed: ({ state, cacheName }) => { state.seen.push('read ' + cacheName); },
          cacheDidUpdate: ({ state, cacheName }) => { state.seen.push('wrote ' + cacheName); },
          handlerDidComplete: ({ state }) => { log.push([...new Set(state.seen)]); },
        }] }`,
      ),
    });
    await seed(site, 'static', '/seeded', 'seeded');
    for (const expected of ['/a 1', '/a 2']) {
      expect(await site.text('/a')).toBe(expected);
      await site.idle();
    }
    expect(await site.text('/seeded')).toBe('seeded');
    await site.idle();
    const written = ['read c', 'wrote c'];
    expect(await site.inWorker(() => log)).toEqual([written, written, ['read c']]);
  });
});
