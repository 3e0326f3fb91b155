import { createHash } from 'node:crypto';
import { inEachBrowser } from '../../rig';
import { cors, redirectTo, workerWith } from '../workerWith';

const worker = workerWith(`route('/x', new CacheFirst({ cacheName: 'c' }));`);
const routes = {
  '/source': { headers: cors, body: 'stored' },
  '/moved': redirectTo('/source'),
  '*': { headers: cors, body: 'network' },
};

/** Stores what the page fetched from `source` under `key`, as an app or an earlier worker might have. */
async function plant(key, source, init) {
  await (await caches.open('c')).put(key, await fetch(source, init));
}

inEachBrowser(({ open }) => {
  test('each kind of stored response is served in the modes that accept it, and misses in the others', async () => {
    const site = await open({ worker, routes });
    const other = site.otherOrigin;
    const kinds = {
      basic: ['/source'],
      cors: [`${other}/source`],
      opaque: [`${other}/source`, { mode: 'no-cors' }],
      redirected: ['/moved'],
      opaqueredirect: ['/moved', { redirect: 'manual' }],
    };
    const asks = {
      cors: {},
      'no-cors': { mode: 'no-cors' },
      'same-origin': { mode: 'same-origin' },
      manual: { redirect: 'manual' },
      error: { redirect: 'error' },
      navigate: undefined,
    };
    const servedTo = {};
    for (const [kind, [source, init]] of Object.entries(kinds)) {
      servedTo[kind] = [];
      for (const [ask, askInit] of Object.entries(asks)) {
        const url = `/x/${kind}/${ask}`;
        await site.evaluate(plant, url, source, init);
        const body = await (askInit ? site.text(url, askInit) : site.navigate(url));
        expect([url, body]).toEqual([
          url,
          site.hits(url) ? 'network' : kind === 'opaque' ? '' : 'stored',
        ]);
        if (!site.hits(url)) servedTo[kind].push(ask);
      }
    }
    expect(servedTo).toEqual({
      basic: Object.keys(asks),
      cors: ['cors', 'no-cors', 'manual', 'error', 'navigate'],
      opaque: ['no-cors'],
      redirected: ['cors', 'no-cors', 'same-origin'],
      opaqueredirect: [],
    });
  });

  test('a copy that fails the integrity of the request is a miss', async () => {
    const site = await open({ worker, routes });
    const hash = (name, text) => `${name}-${createHash(name).update(text).digest('base64')}`;
    await site.evaluate(plant, '/x', '/source');
    expect(await site.text('/x', { integrity: hash('sha384', 'stored') })).toBe('stored');
    const unpadded = `sha512-${createHash('sha512').update('stored').digest('base64url')}`;
    expect(await site.text('/x', { integrity: unpadded })).toBe('stored');
    const integrity = `${hash('sha256', 'stored')} ${hash('sha512', 'network')}`;
    expect(await site.text('/x', { integrity })).toBe('network');
  });
});
