import { gzipped } from './minify';
import { openStage, pause } from './stage';
import * as workers from './workers';

const assets = (count) =>
  Array.from({ length: count }, (_, n) => `/assets/${(0xa0000000 + n * 7919).toString(16)}.js`);

/** `{name: samples}`. Each round takes one sample of each contender, starting with another one. */
async function interleave(contenders, rounds, sample) {
  const entries = Object.entries(contenders);
  const samples = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const index of entries.keys()) {
      const [name, contender] = entries[(index + round) % entries.length];
      samples[name].push(await sample(contender, round));
    }
  }
  return samples;
}

/** Installs each worker once, fills its cache with `urls`, and samples with the server gone. */
async function onStages(browser, sources, { urls = [], rounds, latency }, sample) {
  const stages = {};
  for (const [name, source] of Object.entries(sources)) {
    const stage = (stages[name] = await openStage(browser, source, latency));
    await stage.install();
    await stage.fetchAll(urls);
  }
  await pause(3000);
  if (urls.length) for (const { server } of Object.values(stages)) server.down();
  await interleave(stages, 2, (stage, round) => sample(stage, -1 - round));
  const samples = await interleave(stages, rounds, sample);
  for (const stage of Object.values(stages)) await stage.close();
  return samples;
}

const fromStopped = (urls) => async (stage, round) => {
  await stage.stopWorkers();
  await pause(150);
  const ms = await stage.fetchAll([urls.at(round % urls.length)]);
  await pause(100);
  return ms;
};

const size = (title, withExpiration) => ({
  name: 'size',
  title,
  unit: 'B',
  run: () => interleave(workers.twoRoutes(withExpiration), 1, (source) => gzipped(source)),
});

const lookup = (count) => ({
  name: 'lookup',
  title: `Finding one of ${count.toLocaleString('en')} routes`,
  unit: 'µs',
  run: (browser) =>
    onStages(browser, workers.lookup(count), { rounds: 11 }, ({ page }) =>
      page.evaluate(() => {
        const { port1, port2 } = new MessageChannel();
        navigator.serviceWorker.controller.postMessage(0, [port2]);
        return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
      }),
    ),
});

export const workloads = [
  size('Two routes, gzipped', false),
  size('The same with expiration', true),
  ...[10, 1000, 10_000].map(lookup),
  {
    name: 'burst',
    title: '200 cached assets at once, with expiration',
    unit: 'ms',
    run: (browser, urls = assets(200)) =>
      onStages(browser, workers.cacheFirst, { urls, rounds: 21 }, async (stage) => {
        await stage.fetchAll(urls.slice(0, 1));
        const ms = await stage.fetchAll(urls);
        // Bookkeeping that comes after the responses must not be charged to the next contender.
        await pause(900);
        return ms;
      }),
  },
  {
    name: 'cold',
    title: 'One such asset from a stopped worker',
    unit: 'ms',
    run: (browser, urls = assets(200)) =>
      onStages(browser, workers.cacheFirst, { urls, rounds: 161 }, fromStopped(urls)),
  },
  {
    name: 'static',
    title: 'One precached asset from a stopped worker',
    unit: 'ms',
    run: (browser, urls = assets(100)) =>
      onStages(browser, workers.precache(urls), { urls, rounds: 41 }, fromStopped(urls)),
  },
  {
    name: 'install',
    title: 'Installing 100 files, 40 ms each',
    unit: 'ms',
    run: (browser) =>
      interleave(workers.precache(assets(100)), 5, async (source) => {
        const stage = await openStage(browser, source, 40);
        return stage.install().finally(stage.close);
      }),
  },
  {
    name: 'misses',
    title: '10 identical misses at once',
    unit: 'hits',
    run: (browser) =>
      onStages(browser, workers.cacheFirst, { rounds: 5, latency: 100 }, async (stage, round) => {
        const url = `/assets/miss${round}.js`;
        await stage.fetchAll(Array(10).fill(url));
        return stage.server.hits(url);
      }),
  },
];
