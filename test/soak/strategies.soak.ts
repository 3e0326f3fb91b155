import { once } from 'node:events';
import fc from 'fast-check';
import { workerWith } from '../browser/workerWith';
import { inEachBrowser } from '../rig';
import { peakGrowth, workerHeap } from './memory';

const MB = 1e6;
const BATCH = 50;
const report = (line) => process.stdout.write(`${line}\n`);

const worker = workerWith(`
  route('/cf', new CacheFirst({ cacheName: 'cf' }));
  route('/nf', new NetworkFirst({ cacheName: 'nf', networkTimeoutSeconds: 0.2 }));
  route('/swr', new StaleWhileRevalidate({ cacheName: 'swr' }));
  route('/no', new NetworkOnly());`);

const ask = fc.record({
  url: fc
    .tuple(fc.constantFrom('cf', 'nf', 'swr', 'no'), fc.nat(300))
    .map(([kind, n]) => `/${kind}/${n}`),
  user: fc.constantFrom('guest', 'guest', 'ann', 'bob'),
});

const bodyFor = (url, user) => `${url} ${user} `.repeat(200);

function askAll(asks) {
  return Promise.all(
    asks.map(async ({ url, user }) => {
      const signal = AbortSignal.timeout(60_000);
      try {
        const response = await fetch(url, {
          signal,
          headers: user === 'guest' ? {} : { authorization: user },
        });
        return response.ok ? await response.text() : 'failed';
      } catch {
        return signal.aborted ? 'hung' : 'failed';
      }
    }),
  );
}

/** Sends batches, one in ten into an outage and one in ten into 503s. */
async function load(site, { seed, count, kills }) {
  const tally = { right: 0, failed: 0, kills: 0 };
  const asks = fc.sample(ask, { seed, numRuns: count, unbiased: true });
  for (let round = 0; round < count / BATCH; round++) {
    const batch = asks.slice(round * BATCH, (round + 1) * BATCH);
    const trouble = { 3: 'outage', 6: '503', 9: kills && 'kill' }[round % 10];
    site.route('*', ({ path, headers }) =>
      trouble === '503' ? { status: 503 } : bodyFor(path, headers.authorization ?? 'guest'),
    );
    site.up();
    const answers = site.evaluate(askAll, batch);
    if (trouble === 'outage') await site.text('/no/first').then(site.down);
    if (trouble === 'kill') await site.stopWorker().then(() => tally.kills++);
    for (const [index, body] of (await answers).entries()) {
      if (body !== 'failed' || !trouble)
        expect(body).toBe(bodyFor(batch[index].url, batch[index].user));
      tally[body === 'failed' ? 'failed' : 'right']++;
    }
    await site.idle();
    expect(await site.unhandled()).toEqual([]);
    site.requests.length = 0;
  }
  return tally;
}

inEachBrowser(
  ({ open }) => {
    test('10,000 requests with outages and kills: no wrong body, no hung event', async () => {
      report(
        JSON.stringify(await load(await open({ worker }), { seed: 1, count: 10_000, kills: true })),
      );
    });

    test('10,000 requests to one running worker: flat memory', async () => {
      const site = await open({ worker });
      const boot = await site.inWorker(() => rig.boot);
      const heaps = [];
      for (let seed = 1; seed <= 5; seed++) {
        await load(site, { seed, count: 2000 });
        heaps.push(await workerHeap(site));
      }
      report(
        `Worker heap after each 2,000 requests, MB: ${heaps.map((size) => (size / MB).toFixed(2)).join(', ')}`,
      );
      expect(await site.inWorker(() => rig.boot)).toBe(boot);
      expect(heaps.at(-1) - heaps[0]).toBeLessThan(0.5 * MB);
    });

    test.each([
      ['declared', { 'content-length': 200 * MB }],
      ['undeclared', {}],
    ])('200 MB of %s length are streamed and stored, not buffered', async (name, headers) => {
      const site = await open({ worker });
      site.route('/cf/big', (request, response) => {
        response.writeHead(200, headers);
        // About 160 Mbit/s. Loopback alone outruns the disk, and browsers buffer the difference.
        (async () => {
          for (let sent = 0; sent < 200; sent++) {
            if (!response.write(Buffer.alloc(MB, sent))) await once(response, 'drain');
            await new Promise((resolve) => setTimeout(resolve, 50));
          }
          response.end();
        })();
      });
      const count = () =>
        site.evaluate(async () => {
          let size = 0;
          for await (const chunk of (await fetch('/cf/big')).body) size += chunk.length;
          return size;
        });
      const growth = await peakGrowth(site, async () => expect(await count()).toBe(200 * MB));
      report(
        `200 MB, ${name} length: page and worker grew by ${(growth / MB).toFixed(0)} MB at most`,
      );
      site.down();
      expect(await count()).toBe(200 * MB);
      expect(growth).toBeLessThan(100 * MB);
    });
  },
  { only: ['chromium'] },
);
