import { once } from 'node:events';
import fc from 'fast-check';
import { workerWith } from '../browser/workerWith';
import { inEachBrowser } from '../rig';
import { collectGarbage, peakGrowth, workerHeap } from './memory';

const MB = 1e6;
const BATCH = 50;
const report = (line) => process.stdout.write(`${line}\n`);

const worker = workerWith(`
  route('/cf', new CacheFirst({ cacheName: 'cf' }));
  route('/nf', new NetworkFirst({ cacheName: 'nf', networkTimeoutSeconds: 0.2 }));
  route('/swr', new StaleWhileRevalidate({ cacheName: 'swr' }));
  route('/no', new NetworkOnly());
  route('/buffered', async ({ request }) => new Response(await (await fetch(request)).arrayBuffer()));`);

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

/** Paced, as loopback outruns the disk and browsers buffer the difference. */
async function sendLarge(site, response) {
  for (let sent = 0; sent < 200; sent++) {
    // Chunks that nothing holds any more are not buffering.
    if (sent % 10 === 0) await collectGarbage(site);
    if (!response.write(Buffer.alloc(MB, sent))) await once(response, 'drain');
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  response.end();
}

async function countBytes(url) {
  let size = 0;
  for await (const chunk of (await fetch(url)).body) size += chunk.length;
  return size;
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
      const growth = {};
      for (const path of ['/no/big', '/cf/big', '/buffered']) {
        const site = await open({ worker });
        site.route(
          path,
          (request, response) => void sendLarge(site, response.writeHead(200, headers)),
        );
        const read = async () => expect(await site.evaluate(countBytes, path)).toBe(200 * MB);
        growth[path] = Math.round((await peakGrowth(site, read)) / MB);
        if (path !== '/cf/big') continue;
        // A read waits only a moment for a write of this size.
        await site.idle();
        site.down();
        await read();
      }
      report(`200 MB of ${name} length, peak growth in MB: ${JSON.stringify(growth)}`);
      expect(growth['/cf/big']).toBeLessThan(100);
      expect(growth['/buffered']).toBeGreaterThan(200);
    });
  },
  { only: ['chromium'] },
);
