// Chromium keeps compiled code beside a stored script, but only if the server's own Response was stored.
import { readFileSync } from 'node:fs';
import { inEachBrowser } from '../../rig';
import { html, worker } from './support';

const url = '/assets/app.3f9a1c2b.js';
const script = readFileSync('node_modules/prettier/plugins/typescript.js');
const precache = (revision) => `precacheAndRoute([{ url: '${url}', revision: ${revision} }]);`;

const byHand = (stored) => `
  self.addEventListener('install', (event) => event.waitUntil(fetch('${url}').then(
    async (response) => (await caches.open('files')).put('${url}', ${stored}))));
  self.addEventListener('fetch', (event) => {
    if (event.request.destination === 'script') event.respondWith(caches.match(event.request));
  });`;

inEachBrowser(
  ({ open }) => {
    /** Loads the script six times, and tells of the last. */
    async function sixthLoad(source, headers = {}) {
      const site = await open({
        worker: source,
        routes: {
          '/app': html(`<script src="${url}"></script>`),
          [url]: { headers, body: script },
        },
      });
      for (let load = 1; load < 6; load++) {
        await site.goto('/app');
        await site.idle();
      }
      await site.page.tracing.start({ categories: ['devtools.timeline', 'v8'] });
      await site.goto('/app');
      const { traceEvents } = JSON.parse(Buffer.from(await site.page.tracing.stop()).toString());
      const compiles = traceEvents
        .filter(({ name, args }) => name === 'v8.compile' && args.data?.url?.includes(url))
        .map(({ args }) => args.data);
      expect(compiles).toHaveLength(1);
      expect(site.hits(url)).toBe(1);
      return {
        usedCodeCache: compiles[0].consumedCacheSize > 0 && !compiles[0].cacheRejected,
        byRule: await site.evaluate(
          () => performance.getEntriesByType('resource')[0].workerFinalSourceType === 'cache',
        ),
      };
    }

    test('the trace tells a stored response from a rebuilt one', async () => {
      expect((await sixthLoad(byHand('response'))).usedCodeCache).toBe(true);
      const rebuilt = byHand('new Response(response.body, response)');
      expect((await sixthLoad(rebuilt)).usedCodeCache).toBe(false);
    });

    test.each([
      ['the precache', precache(null), {}],
      ['the precache, with a revision', precache(`'1'`), { vary: 'Accept-Encoding' }],
      ['a static rule', `${precache(null)} useStaticRouting();`, { vary: 'Accept-Encoding' }],
      [
        'a strategy with expiration and a partition',
        `route('/assets/', new CacheFirst({ cacheName: 'js', plugins: expiring(), partition: 'ann' }));`,
        {},
      ],
    ])('a script from %s is not compiled again', async (name, body, headers) => {
      expect(await sixthLoad(worker(body), headers)).toEqual({
        usedCodeCache: true,
        byRule: name === 'a static rule',
      });
    });
  },
  { only: ['chromium'] },
);
