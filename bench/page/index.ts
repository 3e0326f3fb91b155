// A returning visitor opens the site in a new tab: the time from navigation to `load`.
import { startServer } from '../../test/rig/server';
import { interleave, limitOf } from '../interleave';
import { minify } from '../minify';
import { installWorker, pause } from '../stage';
import { contendersFor } from './contenders';
import { inspectPage, makeSite } from './site';
import { launchBare } from './tabs';

/** The bars are a few percent wide, and fewer rounds than a long run's cannot resolve them. */
const LENGTH = { rounds: 201, seconds: 120 };

/** Chromium makes a script's code cache at its second or third load. */
const WARM_UP_LOADS = 3;

/** Hashed files are immutable, so with no worker only the shell is fetched. */
async function serve(files, source, host) {
  const routes = { '/blank.html': '<!doctype html><link rel="icon" href="data:,">' };
  for (const { url, revision, type, body } of files) {
    const caching = revision ? 'no-cache' : 'max-age=31536000, immutable';
    const headers = { 'content-type': type, 'cache-control': caching, connection: 'keep-alive' };
    routes[url] = { headers, body };
  }
  routes['/'] = routes['/index.html'];
  if (source) routes['/sw.js'] = await minify(source);
  const server = await startServer(routes);
  // Ports of one host would share a process, and with it V8's compiled scripts.
  return { server, origin: server.otherOrigin.replace('localhost', `${host}.localhost`) };
}

async function install(browser, origin) {
  const tab = await browser.newTab();
  await tab.goto(`${origin}/blank.html`);
  await tab.evaluate(installWorker);
  await tab.close();
}

async function load(browser, { server, origin, source }, state) {
  await browser.stopWorkers();
  if (source && state === 'running') await browser.startWorker(origin);
  const tab = await browser.newTab();
  // The browser is still busy with the new tab's process, and with the last one's.
  await pause(120);
  const found = browser.stateOf(origin);
  server.requests.length = 0;
  await tab.goto(`${origin}/`);
  const page = await tab.evaluate(inspectPage);
  await tab.close();
  const fetched = server.requests.map(({ path }) => path).filter((path) => path !== '/sw.js');
  return { ...page, found, fetched };
}

/** How a load was not what its figure stands for. */
function faultOf({ works, sources, found, fetched }, { source, servedBy, loaded, state }) {
  if (!works || sources.length !== loaded + 1) return 'the page was not whole';
  if (source && found !== state) return `the worker was ${found}`;
  const stray = sources.findIndex((each) => each !== servedBy);
  if (stray >= 0) return `${stray ? 'a file' : 'the page'} was served by the ${sources[stray]}`;
  // While it starts a worker for a navigation, Chromium asks for the page on the off chance.
  const mayAskForPage = !source || (servedBy === 'handler' && state === 'stopped');
  const unexpected = fetched.find((path) => path !== '/' || !mayAskForPage);
  return unexpected && `the server was asked for ${unexpected}`;
}

/** Gives a result for each size of precache and state of the worker, and the faults that were seen. */
export async function wholePage(engine, options, baseline) {
  const { files, worker, static: onlyStatic } = options;
  const counts = files ? [files] : [100, 1000];
  const states = worker ? [worker] : ['stopped', 'running'];
  const browser = await launchBare(engine);
  const stages = [];
  try {
    const results = [];
    const runs = {};
    for (const count of counts) {
      const site = makeSite(count);
      const contenders = Object.entries(contendersFor(site.files, baseline)).filter(
        ([, { servedBy }]) => !onlyStatic || servedBy === 'rule',
      );
      for (const [name, contender] of contenders) {
        // With no worker, neither the count nor the state plays a part: one run serves all rows.
        if (!contender.source && runs[name]) continue;
        const served = await serve(site.files, contender.source, `site${stages.length}`);
        const stage = { ...contender, ...served, loaded: site.loaded };
        stages.push(stage);
        if (!contender.source) {
          runs[name] = stage;
          continue;
        }
        for (const state of states) runs[`${name}, ${count}, ${state}`] = { ...stage, state };
      }
      const names = contenders.map(([name]) => name);
      results.push(...states.map((state) => ({ count, state, names })));
    }

    await Promise.all(stages.map(({ source, origin }) => source && install(browser, origin)));
    // From here on, a file that a worker fails to serve shows in the server's log.
    await browser.clearHttpCache();
    await interleave({ ...stages }, WARM_UP_LOADS, (stage) => load(browser, stage, 'stopped'));

    const faults = new Set();
    const labelled = Object.fromEntries(Object.keys(runs).map((label) => [label, label]));
    const sample = async (label) => {
      const outcome = await load(browser, runs[label], runs[label].state);
      const fault = faultOf(outcome, runs[label]);
      if (fault) faults.add(`${label}: ${fault}.`);
      return outcome.ms;
    };
    const samples = await interleave(labelled, limitOf(LENGTH, options), sample);

    return {
      faults: [...faults],
      results: results.map(({ count, state, names }) => ({
        title: `A whole page, ${count.toLocaleString('en')} files precached, worker ${state}`,
        unit: 'ms',
        samples: Object.fromEntries(
          names.map((name) => [name, samples[`${name}, ${count}, ${state}`] ?? samples[name]]),
        ),
      })),
    };
  } finally {
    await browser.close();
    for (const { server } of stages) server.close();
  }
}
