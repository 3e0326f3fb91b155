import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { contentOf } from '../packages/build/src/manifest/Hasher';
import { peakGrowth } from '../test/soak/memory';
import { entrants } from './baseline';
import { interleave } from './interleave';
import { gzipped } from './minify';
import { gzippedFile, loaders, sizedWorkers } from './size';
import { asset, installWorker, openStage, pause } from './stage';
import * as workers from './workers';

const assets = (count) =>
  Array.from({ length: count }, (_, n) => `/assets/${(0xa0000000 + n * 7919).toString(16)}.js`);

const hashOf = (bytes) => contentOf('', bytes).content.hash;

/** Installs each worker once, fills its cache with `urls`, and samples with the server gone. */
async function onStages(browser, sources, { urls = [], rounds, baseline, latency }, sample) {
  const stages = {};
  for (const [name, source] of Object.entries(entrants(sources, baseline))) {
    const stage = (stages[name] = await openStage(browser, source, latency));
    await stage.install();
    await stage.fetchAll(urls);
  }
  if (urls.length) {
    // For the last writes, and their bookkeeping.
    await pause(3000);
    for (const { server } of Object.values(stages)) server.down();
  }
  await interleave(stages, 2, (stage, round) => sample(stage, -1 - round));
  const samples = await interleave(stages, rounds, sample);
  for (const stage of Object.values(stages)) await stage.close();
  return samples;
}

const fromStopped = (urls) => async (stage, round) => {
  await stage.stopWorkers();
  await pause(80);
  const ms = await stage.fetchAll([urls.at(round % urls.length)]);
  await pause(50);
  return ms;
};

const size = (title, contendersFor, measure) => ({
  name: 'size',
  title: `${title}, gzipped`,
  unit: 'B',
  run: (browser, rounds, baseline) => interleave(contendersFor(baseline), 1, measure),
});

function loaderFiles(path, baseline) {
  const other = baseline && join(baseline, path);
  return { Switchyard: path, ...(other && existsSync(other) && { Baseline: other }) };
}

const lookup = (count) => ({
  name: 'lookup',
  title: `Finding one of ${count.toLocaleString('en')} routes`,
  unit: 'µs',
  rounds: 11,
  seconds: 3,
  run: (browser, rounds, baseline) =>
    onStages(browser, workers.lookup(count), { rounds, baseline }, ({ page }) =>
      page.evaluate(() => {
        const { port1, port2 } = new MessageChannel();
        navigator.serviceWorker.controller.postMessage(0, [port2]);
        return new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
      }),
    ),
});

/** `rounds` and `seconds` are for `limitOf`. `baseline` is the checkout of `--against`, if any. */
export const workloads = [
  ...Object.entries(sizedWorkers).map(([title, sources]) =>
    size(title, (baseline) => entrants(sources, baseline), gzipped),
  ),
  ...Object.entries(loaders)
    .filter(([, path]) => existsSync(path))
    .map(([title, path]) => size(title, (baseline) => loaderFiles(path, baseline), gzippedFile)),
  ...[10, 1000, 10_000].map(lookup),
  {
    name: 'burst',
    title: '200 cached assets at once, with expiration',
    unit: 'ms',
    rounds: 21,
    seconds: 25,
    run: (browser, rounds, baseline, urls = assets(200)) =>
      onStages(browser, workers.cacheFirst, { urls, rounds, baseline }, async (stage) => {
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
    rounds: 161,
    seconds: 20,
    run: (browser, rounds, baseline, urls = assets(200)) =>
      onStages(browser, workers.cacheFirst, { urls, rounds, baseline }, fromStopped(urls)),
  },
  {
    name: 'static',
    title: 'One precached asset from a stopped worker',
    unit: 'ms',
    rounds: 21,
    seconds: 5,
    run: (browser, rounds, baseline, urls = assets(100)) =>
      onStages(browser, workers.precache(urls), { urls, rounds, baseline }, fromStopped(urls)),
  },
  {
    name: 'install',
    title: 'Installing 100 files, 40 ms each',
    unit: 'ms',
    rounds: 11,
    seconds: 25,
    run: (browser, rounds, baseline) =>
      interleave(
        entrants(workers.precache(assets(100), hashOf(asset)), baseline),
        rounds,
        async (source) => {
          const stage = await openStage(browser, source, 40);
          return stage.install().finally(stage.close);
        },
      ),
  },
  {
    name: 'memory',
    title: 'Memory to install ten files of 20 MB',
    unit: 'MB',
    rounds: 3,
    run(browser, rounds, baseline) {
      const large = randomBytes(20_000_000);
      // With revisions, as films and models have no hashed names.
      const manifest = assets(10).map((url) => ({
        url: `${url}.bin`,
        revision: '1',
        hash: hashOf(large),
      }));
      return interleave(
        entrants(workers.precacheOnly(manifest), baseline),
        rounds,
        async (source) => {
          const stage = await openStage(browser, source, 0, large);
          const bytes = await peakGrowth(stage, () => stage.page.evaluate(installWorker));
          await stage.close();
          return bytes / 1e6;
        },
      );
    },
  },
  {
    name: 'misses',
    title: '10 identical misses at once',
    unit: 'hits',
    rounds: 3,
    run: (browser, rounds, baseline) =>
      onStages(
        browser,
        workers.cacheFirst,
        { rounds, baseline, latency: 100 },
        async (stage, round) => {
          const url = `/assets/miss${round}.js`;
          await stage.fetchAll(Array(10).fill(url));
          return stage.server.hits(url);
        },
      ),
  },
];
