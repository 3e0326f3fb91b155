import { inEachBrowser } from '../../rig';
import { workerWith } from './workerWith';

const caching = (plugin, { options = '', method } = {}) =>
  workerWith(
    `new CacheFirst({ cacheName: 'c', ${options} plugins: [
      ${plugin},
      { storageDidFail: ({ error }) => (self.refusal = error.code) },
    ] })`,
    { method },
  );

const echo = { '/q': ({ body, hit }) => `${body.length > 99 ? body.length : body} ${hit}` };

const post = (site, body, headers, url = '/q') => site.text(url, { method: 'POST', body, headers });

inEachBrowser(({ open }) => {
  test('CacheableResponsePlugin widens the statuses, but to no part, and no redirect to a page', async () => {
    const site = await open({
      worker: caching('new CacheableResponsePlugin({ statuses: [0, 200, 206, 404] })'),
      routes: {
        '/404': { status: 404, body: 'gone' },
        '/500': { status: 500 },
        '/206': { status: 206, headers: { 'content-range': 'bytes 0-0/9' }, body: 'a' },
        '/302': { status: 302, headers: { location: '/page.html' } },
      },
    });
    for (const url of ['/404', '/500', '/206', '/302', `${site.otherOrigin}/opaque`])
      await site.fetch(url, { mode: 'no-cors' });
    expect(await site.stored()).toEqual({
      c: { '/404': 'gone', [`${site.otherOrigin}/opaque`]: '' },
    });
  });

  describe('PostCacheKeyPlugin', () => {
    const keyed = (plugin = '', options) =>
      caching(`new PostCacheKeyPlugin(${plugin})`, { method: 'POST', options });

    test('keeps answers apart by body, type and user, even under ignoreSearch', async () => {
      const worker = keyed('', 'matchOptions: { ignoreSearch: true },');
      const site = await open({ worker, routes: echo });
      const askAll = async () => [
        await post(site, 'a'),
        await post(site, 'b'),
        await post(site, 'a', { 'content-type': 'application/json' }),
        await post(site, undefined),
        await post(site, 'mine', { authorization: 'A' }),
      ];
      const answers = ['a 1', 'b 2', 'a 3', ' 4', 'mine 5'];
      expect(await askAll()).toEqual(answers);
      await site.idle();
      site.down();
      expect(await askAll()).toEqual(answers);
      expect(await post(site, 'mine', { authorization: 'B' })).toBeNull();
      expect(await post(site, 'a', {}, '/elsewhere')).toBeNull();
    });

    test('tells binary bodies apart that are the same as text', async () => {
      const site = await open({ worker: keyed() });
      const answers = await site.evaluate(async () => {
        const answers = [];
        for (const byte of [0xfe, 0xff, 0xfe]) {
          const response = await fetch('/q', { method: 'POST', body: Uint8Array.of(byte) });
          answers.push(await response.text());
          while (!(await (await caches.open('c')).keys())[Math.min(answers.length, 2) - 1]);
        }
        return answers;
      });
      expect(answers).toEqual(['/q 1', '/q 2', '/q 1']);
    });

    test('a write, or a body over the limit, reaches the server whole each time', async () => {
      const worker = keyed(
        `{ isReadOnly: async ({ request }) => (await request.text()) !== 'mutation' }`,
      );
      const site = await open({ worker, routes: echo });
      const twice = async (body, size = 1) => {
        const send = () =>
          site.evaluate(
            async (body, size) =>
              (await fetch('/q', { method: 'POST', body: body.repeat(size) })).text(),
            body,
            size,
          );
        return [await send(), await site.idle().then(send)];
      };
      expect(await twice('mutation')).toEqual(['mutation 1', 'mutation 2']);
      expect(await twice('x', 2 ** 20)).toEqual(['1048576 3', '1048576 3']);
      expect(await site.inWorker(() => self.refusal)).toBeUndefined();
      expect(await twice('x', 2 ** 20 + 1)).toEqual(['1048577 4', '1048577 5']);
      expect(await site.inWorker(() => self.refusal)).toBe('post-body-too-large');
    });
  });
});
