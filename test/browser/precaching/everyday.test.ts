import { inEachBrowser, until } from '../../rig';
import { redirectTo } from '../workerWith';
import { cacheName, evict, html, keys, listen, noRestoring, release, sri } from './release';

const revised = (...urls) => urls.map((url) => ({ url, revision: '1' }));
const withPassword = html('<form><input name=p type="password"></form>');

inEachBrowser(({ open }) => {
  test('a file is found under each spelling of its URL, and a page where its links work', async () => {
    const site = await open({
      routes: { '/about/index.html': html('<body>about'), '/terms.html': html('<body>terms') },
      worker: release(revised('/about/index.html', '/terms.html', '/pages/[id].js', '/a/b.js')),
    });
    site.down();
    expect(await site.text('/pages/%5Bid%5D.js')).toBe('/pages/[id].js 1');
    expect(await site.text('/a/b.js?#top')).toBe('/a/b.js 1');
    expect(await site.text('/a%2Fb.js')).toBeNull();
    expect(await site.text('/about')).toBe('<body>about');
    const visit = async (url) => {
      await site.goto(url);
      return site.evaluate(() => [location.pathname + location.search, document.body.textContent]);
    };
    expect(await visit('/about?utm_source=a')).toEqual(['/about/?utm_source=a', 'about']);
    expect(await visit('/terms/')).toEqual(['/terms', 'terms']);
  });

  test('an API beside a page keeps its URL, and so does a page that the host spells without a slash', async () => {
    const site = await open({
      routes: {
        '*': html('<body>page'),
        '/users': 'the API',
        '/about/index.html': redirectTo('/about'),
        '/job.js': 'postMessage(location.search)',
      },
      worker: release(
        revised('/users/index.html', '/posts/index.html', '/about/index.html', '/job.js'),
        {
          options: '{ ignoreURLParametersMatching: [/mode/] }',
          after: `routing.registerRoute('/posts', () => new Response('a later route'))`,
        },
      ),
    });
    expect([await site.text('/users'), await site.text('/posts')]).toEqual([
      'the API',
      'a later route',
    ]);
    site.down();
    const search = await site.evaluate(
      () =>
        new Promise(
          (resolve) => (new Worker('/job.js?mode=a').onmessage = ({ data }) => resolve(data)),
        ),
    );
    expect(search).toBe('?mode=a');
    await site.goto('/about');
    expect(await site.evaluate(() => [location.pathname, document.body.textContent])).toEqual([
      '/about',
      'page',
    ]);
  });

  test("a URL one slash away from a page gets the server's answer while there is one", async () => {
    const site = await open({
      routes: {
        '*': { status: 404 },
        '/shop.html': html('<body>the precached page'),
        '/shop/': html('<body>another page'),
        '/terms.html': html('<body>terms'),
        '/help/index.html': html('<body>help'),
        '/help': html('<body>another help'),
      },
      worker: release(revised('/shop.html', '/terms.html', '/help/index.html')),
    });
    expect(await site.navigate('/shop/')).toBe('another page');
    expect(await site.text('/shop/')).toBe('<body>another page');
    expect(await site.navigate('/help')).toBe('another help');
    expect(await site.navigate('/terms/')).toBe('terms');
    site.route('/shop/', { status: 503 });
    expect(await site.navigate('/shop/')).toBe('the precached page');
    site.down();
    expect(await site.navigate('/help')).toBe('help');
  });

  test('a lost page is left to a server that redirects the other way', async () => {
    const site = await open({
      routes: { '/about/': redirectTo('/about'), '/about': html('the server') },
      worker: release(revised('/about/index.html'), { before: noRestoring }),
    });
    await evict(site);
    expect(await site.navigate('/about')).toBe('the server');
  });

  test('it answers ranges by itself, also where static rules serve its other files', async () => {
    const site = await open({
      routes: { '*': { headers: { 'content-type': 'audio/mpeg' }, body: 'abcdefghij' } },
      worker: release(['/song.3f9a1c2b.mp3', ...revised('/jingle.mp3')], {
        after: 'routing.useStaticRouting()',
      }),
    });
    await site.goto('/');
    site.down();
    for (const url of ['/song.3f9a1c2b.mp3', '/jingle.mp3']) {
      const ask = async (range) => {
        const { status, headers, body } = await site.fetch(url, { headers: range && { range } });
        return [status, headers['content-range'], body];
      };
      expect(await ask('bytes=0-1')).toEqual([206, 'bytes 0-1/10', 'ab']);
      expect(await ask('bytes=8-')).toEqual([206, 'bytes 8-9/10', 'ij']);
      expect(await ask('bytes=10-')).toEqual([416, 'bytes */10', '']);
      expect(await ask(undefined)).toEqual([200, undefined, 'abcdefghij']);
    }
  });

  test('an install that is sent to a sign-in page fails, and says so', async () => {
    const site = await open({
      routes: { '*': withPassword, '/login': html('Sign in with a link') },
    });
    const heard = await listen(site);
    const targets = ['/login', '/anmelden', '/auth/', '/en/?next=%2Findex.html'];
    for (const [index, target] of targets.entries()) {
      site.route('/index.html', redirectTo(target));
      expect([target, await site.deploy(release(revised('/index.html')))]).toEqual([
        target,
        'redundant',
      ]);
      const failure = await until(async () => (await heard('PRECACHE_FAILED'))[index]);
      expect(failure).toMatchObject({ url: `${site.origin}/index.html`, reason: 'sign-in' });
    }
    expect(await keys(site)).toEqual([]);
  });

  test('other redirects install, as do a page named like a script and a file that was a 206 once', async () => {
    const moves = {
      '/app/index.html': '/app/',
      '/home/': '/home/en/',
      '/shop/': '/shop/de-CH',
      '/login.html': '/login',
      '/account.html': '/account',
    };
    const part = { status: 206, headers: { 'content-range': 'bytes 0-1/5' }, body: 'wh' };
    const site = await open({
      routes: {
        '*': withPassword,
        ...Object.fromEntries(Object.entries(moves).map(([from, to]) => [from, redirectTo(to)])),
        '/tags/node.js': html('<h1>Node'),
        '/part.js': ({ hit }) => (hit > 1 ? 'whole' : part),
      },
      worker: release(revised(...Object.keys(moves), '/tags/node.js', '/part.js')),
    });
    site.down();
    for (const url of Object.keys(moves)) expect(await site.text(url)).toBe(withPassword.body);
    expect([await site.text('/tags/node.js'), await site.text('/part.js')]).toEqual([
      '<h1>Node',
      'whole',
    ]);
  });

  test('a large precache is listed only when a sample or a request finds a file lost', async () => {
    const manifest = Array.from({ length: 201 }, (_, n) => `/${n}.1.js`);
    const site = await open({ worker: release(manifest, { before: noRestoring }) });
    const listingsInCheck = () =>
      site.inWorker(async () => {
        const { keys } = Cache.prototype;
        const set = setTimeout;
        let listings = 0;
        Cache.prototype.keys = function (...args) {
          listings++;
          return keys.apply(this, args);
        };
        await new Promise((resolve) => {
          self.setTimeout = (run, ms) => (ms === 4200 ? (resolve(), set(run, 2100)) : set(run, ms));
          runHeldTimers();
        });
        Object.assign(Cache.prototype, { keys });
        self.setTimeout = set;
        return listings;
      });
    expect(await listingsInCheck()).toBe(0);
    await evict(site);
    await site.inWorker(() => runHeldTimers());
    await until(async () => (await keys(site)).length === 201);
  });

  test.each([
    ['static rules', 'routing.useStaticRouting()'],
    [
      'a plugin',
      `precaching.addPlugins([{ requestWillFetch: ({ request }) => new Request(request, { headers: { 'x-key': 'k' } }) }])`,
    ],
  ])(
    'with %s it restores the lost files that it can prove, once it is online',
    async (kind, after) => {
      const answer = ({ path, hit, headers }) => {
        if (kind === 'a plugin' && !headers['x-key']) return { status: 403 };
        if (path === '/blocked.1.js' && hit > 1) return { status: 503 };
        if (path === '/gone.1.js' && hit > 1) return html('<p>The shell');
        return path === '/changed.js'
          ? `release ${hit}`
          : { headers: { vary: 'accept' }, body: 'same' };
      };
      const manifest = [
        '/blocked.1.js',
        '/hashed.1.js',
        '/gone.1.js',
        ...revised('/changed.js', '/unchanged.js'),
        { url: '/checked.js', revision: '1', integrity: sri('same') },
      ];
      const site = await open({
        routes: { '*': answer },
        worker: release(manifest, { before: noRestoring, after }),
      });
      await site.goto('/');
      await site.evaluate(async (name) => {
        const cache = await caches.open(name);
        for (const key of await cache.keys()) await cache.delete(key);
      }, cacheName(site));
      await site.inWorker(() => {
        // Each later check is held too, and `checks` counts those that have ended.
        const held = setTimeout;
        self.checks = 0;
        self.setTimeout = (run, ms) =>
          ms % 2100 === 0 && ms > 0 ? (checks++, held(run, 2100)) : held(run, ms);
      });
      const check = async () => {
        const before = await site.inWorker(() => [checks, runHeldTimers()][0]);
        await until(() => site.inWorker((before) => checks > before, before));
      };
      site.down();
      await check();
      expect(await keys(site)).toEqual([]);
      site.up();
      await check();
      expect(await keys(site)).toEqual(['/checked.js@1', '/hashed.1.js', '/unchanged.js@1']);
      await check();
      expect(manifest.map((entry) => site.hits(entry.url ?? entry))).toEqual([3, 2, 2, 2, 2, 2]);
      site.down();
      expect(await site.text('/hashed.1.js', { headers: { accept: 'text/x' } })).toBe('same');
    },
  );
});
