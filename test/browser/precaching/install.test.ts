import { gate, inEachBrowser, until } from '../../rig';
import { cacheName, evict, html, keys, listen, release, sri } from './release';

const v1 = [{ url: '/app.js', revision: '1' }, '/lib.1.js'];

const cutOff = (_, response) => {
  response.writeHead(200, { 'content-length': 1000 });
  response.write('half', () => response.destroy());
};

inEachBrowser(({ open }) => {
  test('fetches a bounded number at once, reports progress, and then only what changed', async () => {
    const held = gate();
    let running = 0;
    let most = 0;
    const site = await open({
      routes: {
        async '*'({ path }) {
          most = Math.max(most, ++running);
          await held;
          running--;
          return path;
        },
      },
    });
    const heard = await listen(site);
    const manifest = Array.from({ length: 12 }, (_, i) => ({ url: `/${i}.js`, revision: '1' }));
    const deployed = site.deploy(release(manifest, { options: { concurrency: 3 } }));
    await until(() => running >= 3);
    await until(async () => (await heard('PRECACHE_PROGRESS')).length);
    held.open();
    expect(await deployed).toBe('activated');
    expect(most).toBe(3);
    await until(async () => (await heard('PRECACHE_PROGRESS')).at(-1).done === 12);
    const progress = await heard('PRECACHE_PROGRESS');
    const scope = `${site.origin}/`;
    expect(progress[0]).toEqual({ scope, cacheName: cacheName(site), done: 0, total: 12 });
    const counts = progress.map(({ done }) => done);
    expect(counts).toEqual([...new Set(counts)].sort((a, b) => a - b));

    site.route('/0.js', 'changed');
    manifest[0].revision = '2';
    site.requests.length = 0;
    expect(await site.deploy(release(manifest))).toBe('activated');
    expect(site.requests.map(({ path }) => path).filter((path) => path !== '/sw.js')).toEqual([
      '/0.js',
    ]);
    expect(await site.text('/0.js')).toBe('changed');
    expect(await keys(site)).toHaveLength(12);
  });

  test('failures that pass are tried again', async () => {
    const once = (first) => (request, response) =>
      request.hit > 1 ? 'whole' : first(request, response);
    const routes = {
      '/busy.js': once(() => ({ status: 503, headers: { 'retry-after': '1' } })),
      '/reset.js': once((_, response) => void response.destroy()),
      '/cut.js': once(cutOff),
      '/silent.js': once(() => undefined),
      '/stuck.js': once((_, response) => void response.write('half')),
    };
    const urls = Object.keys(routes);
    const manifest = urls.map((url) => ({ url, revision: '1' }));
    const site = await open({
      routes,
      worker: release(manifest, { options: { stallSeconds: 2 } }),
    });
    site.down();
    for (const url of urls) expect([url, await site.text(url)]).toEqual([url, 'whole']);
  });

  test('a wrong file in the HTTP cache does not block the install', async () => {
    const site = await open({
      routes: {
        '/lib.1.js': { headers: { 'content-type': 'text/html', 'cache-control': 'max-age=999' } },
      },
    });
    await site.text('/lib.1.js');
    site.route('/lib.1.js', 'script');
    expect(await site.deploy(release(['/lib.1.js']))).toBe('activated');
    expect(await site.text('/lib.1.js')).toBe('script');
  });

  test('a deploy during install fails it, names the URL and leaves the old release serving', async () => {
    const site = await open({ worker: release(v1) });
    const heard = await listen(site);
    const stored = await site.stored();
    const away = { status: 302, headers: { location: `${site.otherOrigin}/cors.js` } };
    site.route('/cors.js', { headers: { 'access-control-allow-origin': '*' } });
    site.route('/index.html', html('<p nonce="b">The shell'));
    const cases = [
      ['content-type', { url: '/a.js' }, html('shell')],
      ['content-type', { url: '/b.css?x' }, { headers: { 'content-type': 'application/xml' } }],
      ['content-type', { url: '/g.js', revision: '2' }, html('<p nonce="a">The shell')],
      ['content-type', { url: '/c.woff2' }, html('shell')],
      ['integrity', { url: '/d.js', revision: '2', integrity: sri('meant') }, 'other'],
      ['status', { url: '/e.js' }, { status: 404 }],
      ['redirect', { url: '/f.js' }, away],
    ];
    for (const [index, [reason, entry, reply]] of cases.entries()) {
      site.route(entry.url.split('?')[0], reply);
      const manifest = [{ url: '/app.js', revision: '2' }, '/lib.2.js', entry];
      expect(await site.deploy(release(manifest, { options: { concurrency: 1 } }))).toBe(
        'redundant',
      );
      const failure = await until(
        async () => (await heard('PRECACHE_FAILED'))[index],
        `the report of ${entry.url}`,
      );
      expect(failure).toMatchObject({ url: site.origin + entry.url, reason, optional: false });
    }
    expect(site.hits('/e.js')).toBe(1);
    // Only a hashed name shows that a file is this release's, so only that one stays for the next try.
    stored[cacheName(site)]['/lib.2.js'] = '/lib.2.js 1';
    expect(await site.stored()).toEqual(stored);
    expect(await site.text('/app.js')).toBe('/app.js 1');
  });

  test('an entry in use is replaced only once all else is there', async () => {
    const site = await open({ worker: release(v1), routes: { '/late.js': { status: 404 } } });
    site.route('/lib.1.js', 'rebuilt');
    const manifest = [{ url: '/lib.1.js', integrity: sri('rebuilt') }, '/late.js'];
    const worker = release(manifest, { options: { concurrency: 1 } });
    expect(await site.deploy(worker)).toBe('redundant');
    expect(await site.text('/lib.1.js')).toBe('/lib.1.js 1');
    site.route('/late.js', 'there');
    expect(await site.deploy(worker)).toBe('activated');
    site.down();
    expect(await site.text('/lib.1.js')).toBe('rebuilt');
  });

  test('an install that the network ended goes on where it stopped', async () => {
    const site = await open({ worker: release(v1), routes: { '/late.js': { status: 500 } } });
    const worker = release([{ url: '/app.js', revision: '2' }, '/lib.2.js', '/late.js'], {
      options: { concurrency: 1, retries: 1 },
    });
    expect(await site.deploy(worker)).toBe('redundant');
    expect(site.hits('/late.js')).toBe(2);
    expect(await site.text('/app.js')).toBe('/app.js 1');
    expect(await site.text('/lib.2.js')).toBe('/lib.2.js 2');
    site.route('/late.js', 'there');
    expect(await site.deploy(worker)).toBe('activated');
    expect(await site.text('/app.js')).toBe('/app.js 2');
    expect(await site.text('/lib.2.js')).toBe('/lib.2.js 1');
  });

  test('after one file of many was missing, the next install fetches only that one', async () => {
    const site = await open({ routes: { '/19.js': { status: 404 } } });
    const manifest = Array.from({ length: 20 }, (_, n) => ({ url: `/${n}.js`, revision: '1' }));
    const worker = release(manifest, { options: { concurrency: 1 } });
    // Automated WebKit forgets a cache that no page holds when the worker ends.
    await site.evaluate(
      async (name) => void (self.held = await caches.open(name)),
      cacheName(site),
    );
    expect(await site.deploy(worker)).toBe('redundant');
    site.route('/19.js', 'there');
    expect(await site.deploy(worker)).toBe('activated');
    expect(manifest.filter(({ url }) => site.hits(url) > 1)).toEqual([manifest[19]]);
  });

  test('optional entries may fail in any way, and are reported', async () => {
    const routes = {
      '/missing.js': { status: 404 },
      '/cut.js': cutOff,
      '/stuck.js': (_, response) => void response.write('half'),
      '/events': (_, response) => {
        response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':'.repeat(2000));
      },
    };
    const site = await open({ routes });
    const heard = await listen(site);
    const optional = [...Object.keys(routes), '/fine.js'].map((url) => ({ url, optional: true }));
    const options = { retries: 0, stallSeconds: 2 };
    // The clock stands until only the stuck file is left, so that no other stalls on a busy machine.
    const before = `
      performance.now = () => 0;
      self.addEventListener('message', () => delete performance.now)`;
    const deployed = site.deploy(release([...optional, '/app.js'], { options, before }));
    await until(async () => (await heard('PRECACHE_PROGRESS')).at(-1)?.done >= 5);
    await site.evaluate(async () =>
      (await navigator.serviceWorker.getRegistration()).installing.postMessage('go'),
    );
    expect(await deployed).toBe('activated');
    expect(await keys(site)).toEqual(['/app.js', '/fine.js']);
    await until(async () => (await heard('PRECACHE_PROGRESS')).at(-1)?.done === 6);
    const failures = (await heard('PRECACHE_FAILED')).map(
      ({ url, reason, optional }) => `${url.replace(site.origin, '')} ${reason} ${optional}`,
    );
    expect(failures.sort()).toEqual([
      '/cut.js network true',
      '/events refused true',
      '/missing.js status true',
      '/stuck.js stalled true',
    ]);
  });

  test('a plugin can refuse a file, but cannot hide a failure', async () => {
    const site = await open({
      routes: {
        '/gone.js': { status: 404 },
        '/me': { status: 302, headers: { location: '/login' } },
      },
    });
    const withPlugin = (url, plugin) =>
      release([url], { before: `precaching.addPlugins([${plugin}])` });
    const hides = `{handlerDidError: () => new Response('fine')}`;
    expect(await site.deploy(withPlugin('/gone.js', hides))).toBe('redundant');
    const refuses = `{cacheWillUpdate: ({response}) => response.redirected ? null : response}`;
    expect(await site.deploy(withPlugin('/me', refuses))).toBe('redundant');
    expect(await site.deploy(withPlugin('/other', refuses))).toBe('activated');
  });

  test('a cache that cannot be written fails the install, and says so', async () => {
    const site = await open({ worker: release(v1) });
    const heard = await listen(site);
    const cases = [
      ['QuotaExceededError', 'quota'],
      ['UnknownError', 'storage'],
    ];
    for (const [index, [name, reason]] of cases.entries()) {
      const before = `Cache.prototype.put = () => Promise.reject(new DOMException('', '${name}'))`;
      const worker = release(['/lib.2.js'], { before, options: { retries: 0 } });
      expect(await site.deploy(worker)).toBe('redundant');
      const failure = await until(async () => (await heard('PRECACHE_FAILED'))[index]);
      expect(failure).toMatchObject({ url: `${site.origin}/lib.2.js`, reason });
    }
    expect(await keys(site)).toEqual(['/app.js@1', '/lib.1.js']);
  });

  test('files deleted during the install are fetched again', async () => {
    const held = gate();
    const site = await open({ routes: { '/last.js': () => held } });
    const deployed = site.deploy(
      release(['/first.js', '/last.js'], { options: { concurrency: 1 } }),
    );
    await until(() => site.hits('/last.js'));
    await evict(site);
    held.open('last');
    expect(await deployed).toBe('activated');
    expect(await keys(site)).toEqual(['/first.js', '/last.js']);
  });
});
