import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { gate, inEachBrowser, patient, until } from '../../rig';
import { cors, inTurn, page, redirectTo, workerWith } from '../workerWith';

const rewrap = `{ cacheWillUpdate: ({ response }) => new Response(response.body, { headers: response.headers }) }`;

/** A route that writes for as long as the connection lasts. */
function endless(type, state = {}) {
  return (request, response) => {
    response.writeHead(200, { 'content-type': type });
    const timer = setInterval(() => response.write(`data: ${'x'.repeat(1024)}\n\n`), 20);
    response.on('close', () => {
      clearInterval(timer);
      state.closed = true;
    });
  };
}

async function readFirstChunk(url) {
  self.reader = (await fetch(url)).body.getReader();
  return (await self.reader.read()).value.length;
}

inEachBrowser(({ engine, open }) => {
  test('a redirect to the login page is not replayed, for a navigation or a fetch', async () => {
    const account = inTurn(redirectTo('/login'), 'account');
    const site = await open({
      worker: workerWith(`route('/account', new StaleWhileRevalidate());`),
      routes: { '/account/page': account, '/account/data': account, '/login': page('login') },
    });
    expect([await site.navigate('/account/page'), await site.text('/account/data')]).toEqual([
      'login',
      'login',
    ]);
    expect(await site.stored()).toEqual({});
    expect([await site.navigate('/account/page'), await site.text('/account/data')]).toEqual([
      'account',
      'account',
    ]);
  });

  test.each([
    ['passes everything', 'passAll'],
    ['rewraps everything as a 200', rewrap],
  ])('a plugin that %s widens the statuses and no more', async (_, plugin) => {
    const site = await open({
      worker: workerWith(`
          const strategy = new CacheFirst({ cacheName: 'c', plugins: [${plugin}, spy] });
          for (const method of ['GET', 'HEAD', 'POST']) route('/x', strategy, method);`),
      routes: {
        '/x/part': { status: 206, headers: { 'content-range': 'bytes 0-1/9' }, body: 'ab' },
        '/x/moved': redirectTo('/there'),
        '/there': page('there'),
        '/x/choices': { status: 300, body: 'pick' },
        '/x/same': { status: 304 },
        '/x/any': { headers: { vary: '*' }, body: 'any' },
        '/x/gone': { status: 404, body: 'gone' },
      },
    });
    const statuses = [];
    for (const [url, init] of [
      ['/x/part', { headers: { range: 'bytes=0-1' } }],
      ['/x/moved'],
      ['/x/moved', { redirect: 'manual' }],
      ['/x/choices'],
      ['/x/same', { headers: { 'if-none-match': '"a"' } }],
      ['/x/any'],
      ['/x/head', { method: 'HEAD' }],
      ['/x/post', { method: 'POST', body: 'b' }],
      ['/x/gone'],
    ]) {
      statuses.push((await site.fetch(url, init)).status);
    }
    expect(statuses).toEqual([206, 200, 0, 300, 304, 200, 200, 200, 404]);
    expect(await site.stored()).toEqual({ c: { '/x/gone': 'gone' } });
    expect(await site.inWorker(() => failures)).toEqual([]);
  });

  test('a redirect to a page is stored once the app has copied it', async () => {
    const site = await open({
      worker: workerWith(`route('/x', new CacheFirst({ cacheName: 'c', plugins: [{
        fetchDidSucceed: ({ response }) => (response.redirected ? copyResponse(response) : response),
      }] }));`),
      routes: { '/x': redirectTo('/there'), '/there': page('there') },
    });
    await site.text('/x');
    expect(await site.stored()).toEqual({ c: { '/x': 'there' } });
  });

  test('opaque responses are stored by the refreshing strategies alone, and never for a range', async () => {
    const site = await open({
      worker: workerWith(`
        route('/cf', new CacheFirst({ cacheName: 'c' }));
        route('/nf', new NetworkFirst({ cacheName: 'c' }));
        route('/swr', new StaleWhileRevalidate({ cacheName: 'c' }));`),
    });
    const [cf, nf, swr, audio] = ['/cf', '/nf', '/swr', '/nf/audio'].map(
      (path) => site.otherOrigin + path,
    );
    for (const url of [cf, nf, swr]) await site.fetch(url, { mode: 'no-cors' });
    const hadRange = await site.inWorker(async (url) => {
      const request = new Request(url, { headers: { range: 'bytes=0-1' } });
      const handler = new StrategyHandler(new NetworkFirst({ cacheName: 'c' }), {
        event: rig.event,
        request,
      });
      await handler.cachePut(request, await fetch(url, { mode: 'no-cors' }));
      handler.destroy();
      return request.headers.has('range');
    }, audio);
    expect(hadRange).toBe(true);
    expect(Object.keys((await site.stored()).c).sort()).toEqual([nf, swr]);
  });

  // WebKitGTK reports a chunked body that was cut off as complete, to pages and workers alike.
  test.each([
    ['its length', { 'content-length': 2000 }, 1000],
    ['its length, past the buffer', { 'content-length': 10e6 }, 9e6],
    ...(engine === 'webkit' ? [] : [['its last chunk', {}, 1000]]),
  ])('a body cut off before %s leaves the earlier copy', async (_, headers, sent) => {
    const cut = (request, response) => {
      response.writeHead(200, headers).write('x'.repeat(sent), () => response.socket.end());
    };
    const site = await open({
      worker: workerWith(
        `route('/x', new StaleWhileRevalidate({ cacheName: 'c', plugins: [spy] }));`,
      ),
      routes: { '/x': inTurn('whole', cut) },
    });
    await site.text('/x');
    await site.idle();
    await site.text('/x');
    expect(await site.stored()).toEqual({ c: { '/x': 'whole' } });
    expect(site.hits('/x')).toBe(2);
  });

  test('compressed, empty and large bodies are stored whole', async () => {
    // Longer on the wire than decoded.
    const zipped = {
      headers: { ...cors, 'content-encoding': 'gzip' },
      body: gzipSync(randomBytes(400_000)),
    };
    const site = await open({
      worker:
        patient +
        workerWith(
          `route('/x', new CacheFirst({ cacheName: 'c', partition: 'me', plugins: [passAll, spy] }));`,
        ),
      routes: { '/x/zip': zipped, '/x/none': { status: 204 }, '/x/big': Buffer.alloc(20e6, 'b') },
    });
    const sizes = () =>
      site.evaluate(
        (urls) => Promise.all(urls.map(async (url) => (await (await fetch(url)).blob()).size)),
        ['/x/zip', `${site.otherOrigin}/x/zip`, '/x/none', '/x/big'],
      );
    expect(await sizes()).toEqual([400_000, 400_000, 0, 20e6]);
    await site.idle();
    site.down();
    expect(await sizes()).toEqual([400_000, 400_000, 0, 20e6]);
    expect(await site.inWorker(() => failures)).toEqual([]);
  });

  test.each(['text/event-stream', 'application/x-ndjson'])(
    'an endless %s reaches the page, is not stored and keeps no event open',
    async (type) => {
      const site = await open({
        worker: workerWith(`route('/live', new NetworkFirst({ plugins: [passAll] }));`),
        routes: { '/live': endless(type) },
      });
      expect(await site.evaluate(readFirstChunk, '/live')).toBeGreaterThan(0);
      expect(await site.stored()).toEqual({});
      expect(await site.evaluate(async () => (await reader.read()).done)).toBe(false);
      await site.evaluate(() => void reader.cancel());
      expect(await site.deploy('')).toBe('activated');
    },
  );

  test('the write of an endless body is given up', async () => {
    const state = {};
    const site = await open({
      // The clock is wound on.
      worker: workerWith(`
        const native = setTimeout;
        self.setTimeout = (run, ms) => native(run, ms / 50);
        route('/live', (options) => {
          new NetworkFirst({ plugins: [spy] }).handle(options).then((response) => void response.body.cancel());
          return new Response();
        });`),
      routes: { '/live': endless('text/plain', state) },
    });
    await site.text('/live');
    await until(() => site.inWorker(() => failures.length));
    expect(await site.inWorker(() => failures)).toEqual(['write AbortError']);
    expect(await site.stored()).toEqual({});
    // Firefox and WebKit keep the connection until the worker stops.
    if (engine === 'chromium') await until(() => state.closed);
  });

  test('an open EventSource does not hold up the next worker', async () => {
    const site = await open({
      worker: workerWith(`setDefaultHandler(new StaleWhileRevalidate());`),
      routes: { '/live': endless('text/event-stream') },
    });
    await site.evaluate(
      () =>
        new Promise(
          (resolve) => ((self.source = new EventSource('/live')).onmessage = () => resolve()),
        ),
    );
    expect(await site.deploy('')).toBe('activated');
    expect(await site.evaluate(() => source.readyState)).toBe(1);
    expect(await site.stored()).toEqual({});
  });

  test("a subclass's event streams are not left to the browser", async () => {
    const site = await open({
      worker: workerWith(
        `route('/live', new (class extends NetworkOnly { _handle = async () => new Response('own'); })());`,
      ),
    });
    expect(await site.text('/live', { headers: { accept: 'text/event-stream' } })).toBe('own');
  });

  test('a slow body streams to the page, and is stored even after its event has ended', async () => {
    const rest = gate();
    const site = await open({
      worker: workerWith(`route('/slow', new CacheFirst({ cacheName: 'c' }));`),
      routes: {
        '/slow': (request, response) => {
          response.write('a'.repeat(2000));
          rest.then(() => response.end('z'));
        },
      },
    });
    expect(await site.evaluate(readFirstChunk, '/slow')).toBeGreaterThan(0);
    expect(await site.stored()).toEqual({});
    rest.open();
    expect(await until(async () => (await site.stored()).c)).toEqual({
      '/slow': `${'a'.repeat(2000)}z`,
    });
  });
});
