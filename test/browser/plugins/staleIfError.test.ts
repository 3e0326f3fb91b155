import { inEachBrowser } from '../../rig';
import { workerWith } from './workerWith';

const folders = ['cf', 'nf', 'swr', 'cache-first', 'network-first'];

const worker = workerWith('new NetworkOnly()', {
  before: `
    import Pipeline, { fromCache, fromNetwork, toCache } from '@switchyard/pipeline';
    const offlinePage = { handlerDidError: () => new Response('offline page') };
    const expiring = () => [offlinePage, new ExpirationPlugin({ maxAgeSeconds: 100, staleIfErrorSeconds: 1000 })];
    for (const [name, Kind] of Object.entries({ cf: CacheFirst, nf: NetworkFirst, swr: StaleWhileRevalidate }))
      route('/' + name, new Kind({ cacheName: name, plugins: expiring() }));
    route('/cache-first', new Pipeline({ plugins: expiring() }).add(fromCache(), fromNetwork(), toCache('p1')));
    route('/network-first', new Pipeline({ plugins: expiring() }).add(fromNetwork(), toCache('p2'), fromCache()));`,
});

inEachBrowser(({ open }) => {
  test('past its age an entry is a miss, yet answers a failing network for a while', async () => {
    const site = await open({ worker });
    const advance = (seconds) => site.inWorker((ms) => (self.skew += ms), seconds * 1000);
    const expectAll = async (body) => {
      const bodies = await Promise.all(folders.map((folder) => site.text(`/${folder}`)));
      expect(bodies).toEqual(folders.map(() => body));
      await site.idle();
    };
    site.route('*', 'first');
    await expectAll('first');
    await advance(200);
    site.route('*', 'second');
    await expectAll('second');

    await advance(200);
    site.route('*', { status: 403, body: 'refused' });
    await expectAll('refused');
    site.route('*', { status: 503, body: 'failing' });
    await expectAll('second');
    site.down();
    await expectAll('second');

    await advance(901);
    await expectAll('offline page');
    expect(await site.stored()).toEqual({});
  });
});
