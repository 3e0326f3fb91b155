// The released code and today's take turns over one visitor's storage.
import { inEachBrowser } from '../../rig';
import { cors } from '../workerWith';
import { html, mapOver, replaceWorker, visit, worker } from './support';

const released = (body) => `
  import {
    CacheFirst, ExpirationPlugin, fromCache, fromNetwork, NetworkFirst, Pipeline, precacheAndRoute,
    registerRoute, StaleWhileRevalidate, toCache, useStaticRouting,
  } from './test/fixtures/release-0.1.0.min.js';
  const route = (prefix, handler) => registerRoute(({ url }) => url.pathname.startsWith(prefix), handler);
  const expiring = () => [new ExpirationPlugin({ maxEntries: 500, maxAgeSeconds: 3600 })];
  ${body}`;

const versions = { released, current: worker };

inEachBrowser(({ open, engine }) => {
  test("one user's data never reaches another, back and forth", async () => {
    const body = `
      const partition = ({ request }) => request.headers.get('x-session');
      route('/token/', new CacheFirst({ cacheName: 'token' }));
      route('/session/', new NetworkFirst({ cacheName: 'session', partition, plugins: expiring() }));
      route('/loose/', new CacheFirst({ cacheName: 'loose', matchOptions: { ignoreSearch: true, ignoreVary: true } }));
      route('/steps/', new Pipeline().add(fromCache(), fromNetwork(), toCache('steps')));`;
    const site = await open({
      routes: {
        '*': ({ headers }) => ({
          headers: cors,
          body: headers.authorization ?? headers['x-session'] ?? 'guest',
        }),
      },
    });
    const users = ['ann', 'bob', 'guest'];
    // The other engines keep to the cases in which what a cache keeps and matches may differ.
    const more = engine === 'chromium' ? ['/session/', '/steps/'] : [];
    const folders = ['/token/', '/loose/', `${site.otherOrigin}/token/`, ...more];
    // Who asks for one URL under each version in turn. Nobody does at a dash.
    const histories = [
      'ann,-,-',
      'ann,bob,-',
      'ann,-,guest',
      '-,guest,ann',
      'guest,bob,-',
      '-,bob,-',
      '-,bob,ann',
    ];
    const entries = folders.flatMap((folder) =>
      histories.map((history) => ({ url: folder + history, askers: history.split(',') })),
    );
    const ask = (asks) =>
      site.evaluate(
        (asks) =>
          Promise.all(
            asks.map(async ({ url, user }) => {
              const name = url.startsWith('/session/') ? 'x-session' : 'authorization';
              const got = await fetch(url, { headers: user === 'guest' ? {} : { [name]: user } })
                .then((response) => response.text())
                .catch(() => null);
              return { url, user, got };
            }),
          ),
        asks,
      );

    for (const [turn, version] of ['current', 'released', 'current', 'released'].entries()) {
      site.up();
      await replaceWorker(site, versions[version](body));
      const asks = entries
        .map(({ url, askers }) => ({ url, user: askers[turn] }))
        .filter(({ user }) => users.includes(user));
      // The one thing that the released code gets wrong, as docs/storage.md says: it does not see the
      // owner of an entry that today's code stored, and serves that to a guest.
      const isKnownLimit = ({ url, user, got }) =>
        version === 'released' &&
        user === 'guest' &&
        entries
          .find((entry) => entry.url === url)
          .askers.some((asker, index) => asker === got && index % 2 === 0);
      const isLeak = (answer) => answer.got !== answer.user && !isKnownLimit(answer);
      const online = await ask(asks);
      expect([version, online.filter(isLeak)]).toEqual([version, []]);
      await site.idle();

      site.down();
      const offline = await ask(entries.flatMap(({ url }) => users.map((user) => ({ url, user }))));
      const leaks = offline.filter((answer) => answer.got !== null && isLeak(answer));
      expect([version, leaks]).toEqual([version, []]);

      // Serving nothing would leak nothing. Today's code has the last asker's copy, whoever stored it.
      const lastAsker = (url) =>
        entries
          .find((entry) => entry.url === url)
          .askers.slice(0, turn + 1)
          .findLast((user) => user !== '-');
      const lost = offline.filter(({ url, user, got }) => user === lastAsker(url) && got === null);
      if (version === 'current') expect([turn, lost]).toEqual([turn, []]);
      await site.idle();
    }
  });

  test('what the released code stored is served, and still expires', async () => {
    const body = `
      route('/plain', new CacheFirst({ cacheName: 'plain' }));
      route('/aged', new CacheFirst({ cacheName: 'aged', plugins: expiring() }));
      route('/owned', new CacheFirst({ cacheName: 'owned', plugins: expiring(), partition: 'ann' }));
      route('/fresh', new StaleWhileRevalidate({ cacheName: 'fresh', freshForSeconds: 3600 }));
      route('/opaque', new NetworkFirst({ cacheName: 'opaque', plugins: expiring() }));`;
    const site = await open({ worker: released(body) });
    const paths = ['/plain', '/aged', '/owned', '/fresh'];
    const opaque = async () =>
      (await site.fetch(`${site.otherOrigin}/opaque`, { mode: 'no-cors' })).type;
    const firstAnswers = await mapOver(paths, site.text);
    expect(await opaque()).toBe('opaque');
    await site.idle();

    await replaceWorker(site, worker(body));
    expect(await mapOver(paths, site.text)).toEqual(firstAnswers);
    await site.idle();
    expect(site.hits('/fresh')).toBe(1);
    site.down();
    expect(await opaque()).toBe('opaque');
    await site.idle();

    site.up();
    const later = `const { now } = Date; Date.now = () => now() + 2 * 3600_000;`;
    await replaceWorker(site, worker(later + body));
    expect(await mapOver(paths, site.text)).toEqual({
      ...firstAnswers,
      '/aged': '/aged 2',
      '/owned': '/owned 2',
    });
    await site.idle();
    expect(site.hits('/fresh')).toBe(2);
  });

  test('each takes over the precache of the other, and serves its own release', async () => {
    const site = await open({ routes: { '/blank': html('') } });
    await site.goto('/blank');
    const kept = { '/vendor.3f9a1c2b.js': 'vendor', '/data.json': '{}' };
    for (const [path, text] of Object.entries(kept)) site.route(path, text);

    for (const [turn, version] of ['released', 'current', 'released', 'current'].entries()) {
      const manifest = [
        { url: '/index.html', revision: `${turn}` },
        { url: '/vendor.3f9a1c2b.js', revision: null },
        { url: '/data.json', revision: '1' },
      ];
      site.up();
      site.route('/index.html', html(`release ${turn}`));
      await replaceWorker(
        site,
        versions[version](`precacheAndRoute(${JSON.stringify(manifest)}); useStaticRouting();`),
      );
      await site.idle();
      site.down();
      for (const path of ['/', '/index.html']) {
        expect([version, (await visit(site, path)).text]).toEqual([version, `release ${turn}`]);
      }
      expect(await mapOver(Object.keys(kept), site.text)).toEqual(kept);
    }
    expect(Object.keys(kept).map(site.hits)).toEqual([1, 1]);
  });
});
