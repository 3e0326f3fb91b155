import { gate, inEachBrowser, until } from '../../rig';
import { inTurn, page, workerWith } from '../workerWith';

const shell = page('<!doctype html><title>The app</title>');
const script = (n, type = 'text/javascript') => ({
  headers: { 'content-type': type },
  body: `self.ran = ${n};`,
});

const worker = workerWith(`
  import Pipeline, { fromCache, fromNetwork, updateCache } from '@switchyard/pipeline';
  const options = { cacheName: 'c' };
  route('/cf/', new CacheFirst(options));
  route('/nf/', new NetworkFirst(options));
  route('/swr/', new StaleWhileRevalidate(options));
  route('/any/', new StaleWhileRevalidate({ ...options, plugins: [passAll] }));
  route('/pipe/', new Pipeline().add(fromCache(), fromNetwork(), updateCache('c')));`);

/** Asks for `url` as that kind of file, and gives what a script set. */
async function load(kind, url) {
  self.ran = null;
  await new Promise((resolve) => {
    if (kind === 'font') return new FontFace('f', `url(${url})`).load().then(resolve, resolve);
    const ends = { onload: resolve, onerror: resolve };
    if (kind === 'worker') return Object.assign(new Worker(url), ends);
    const attributes = kind === 'link' ? { rel: 'stylesheet', href: url } : { src: url };
    document.body.append(Object.assign(document.createElement(kind), ends, attributes));
  });
  return self.ran;
}

inEachBrowser(({ open }) => {
  test('a page in place of a script, style, worker, image or font is not stored', async () => {
    const site = await open({ worker, routes: { '*': shell } });
    const urls = [];
    for (const folder of ['cf', 'nf', 'any', 'pipe']) {
      for (const kind of ['script', 'link', 'worker', 'img', 'font']) {
        urls.push(`/${folder}/${kind}`);
        await site.evaluate(load, kind, urls.at(-1));
      }
    }
    expect(urls.filter((url) => !site.hits(url))).toEqual([]);
    // A page that is asked for as one is stored, whatever its name.
    await site.text('/cf/node.js');
    expect(await site.stored()).toEqual({ c: { '/cf/node.js': shell.body } });
  });

  test("nor is a page with a server's notice ahead of it", async () => {
    const site = await open({ worker, routes: { '*': page(`Notice: x\n${shell.body}`) } });
    await site.evaluate(load, 'script', '/cf/a.js');
    expect([site.hits('/cf/a.js'), await site.stored()]).toEqual([1, {}]);
  });

  test('it replaces no good copy, and a stored one is no answer for a script', async () => {
    const site = await open({
      worker,
      routes: {
        '/nf/a.js': inTurn(script(1), shell),
        '/cf/b.js': inTurn(shell, script(2)),
        '/cf/config.php': script(3, 'text/html'),
      },
    });
    const run = async (url) => [await site.evaluate(load, 'script', url), await site.idle()][0];
    expect([await run('/nf/a.js'), await run('/nf/a.js')]).toEqual([1, null]);
    await site.text('/cf/b.js');
    await site.idle();
    expect([await run('/cf/b.js'), await run('/cf/config.php')]).toEqual([2, 3]);
    // The last is a script that its server merely labels as HTML.
    expect((await site.stored()).c).toEqual({
      '/nf/a.js': script(1).body,
      '/cf/b.js': script(2).body,
      '/cf/config.php': script(3).body,
    });
  });

  test('a copy goes when its refresh gets 404 or 410, and stays for other errors', async () => {
    const site = await open({
      worker,
      routes: {
        '*': ({ hit, path }) => (hit > 1 ? { status: Number(path.slice(-3)) } : 'copy'),
      },
    });
    const urls = ['nf', 'swr', 'pipe'].flatMap((folder) =>
      [401, 403, 404, 410, 429, 503].map((status) => `/${folder}/${status}`),
    );
    for (let round = 0; round < 2; round++) {
      await site.evaluate(
        (urls) => Promise.all(urls.map(async (url) => (await fetch(url)).text())),
        urls,
      );
      await site.idle();
    }
    expect(Object.keys((await site.stored()).c).sort()).toEqual(
      urls.filter((url) => !/404|410/.test(url)).sort(),
    );
  });

  test('a 404 leaves the shell that its URL shares, and keeps an older answer out', async () => {
    const held = gate();
    const site = await open({
      worker: workerWith(`
        route('/app', new NetworkFirst({ cacheName: 'c', plugins: [{ cacheKeyWillBeUsed: () => '/shell' }] }));
        route('/item', new NetworkFirst({ cacheName: 'c' }));`),
      routes: { '/app/typo': { status: 404 }, '/item': inTurn(() => held, { status: 410 }) },
    });
    for (const url of ['/app/home', '/app/typo']) await site.text(url).then(site.idle);
    const older = site.text('/item', { cache: 'no-store' });
    await until(() => site.hits('/item'));
    const before = await site.inWorker(() => rig.open);
    await site.text('/item', { cache: 'no-store' });
    await until(() => site.inWorker((before) => rig.open === before, before));
    held.open('deleted since');
    await older;
    expect(await site.stored()).toEqual({ c: { '/shell': '/app/home 1' } });
  });

  test("a 404 for one user, query or variant leaves the others' copies", async () => {
    const site = await open({
      worker: workerWith(`
        route('/loose', new NetworkFirst({ matchOptions: { ignoreSearch: true } }));
        route('/x', new NetworkFirst());`),
      routes: {
        '*': ({ hit }) => (hit > 1 ? { status: 404 } : { headers: { vary: 'x-v' }, body: 'copy' }),
      },
    });
    const as = (name, value) => ({ headers: { [name]: value } });
    const pairs = [
      [
        ['/x/user', as('authorization', 'ann')],
        ['/x/user', as('authorization', 'bob')],
      ],
      [['/x/guest'], ['/x/guest', as('authorization', 'bob')]],
      [
        ['/x/variant', as('x-v', 'a')],
        ['/x/variant', as('x-v', 'b')],
      ],
      [['/loose?good'], ['/loose?bad']],
    ];
    for (const request of pairs.flat()) await site.text(...request).then(site.idle);
    site.down();
    for (const [first] of pairs)
      expect([first, await site.text(...first)]).toEqual([first, 'copy']);
  });
});
