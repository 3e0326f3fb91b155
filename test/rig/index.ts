import { allEngines, noBrowser } from '../../scripts/lib/engines.js';
import { noteEngines } from '../../scripts/lib/test-run-omissions.js';
import { enginesOfRun } from '../../scripts/lib/test-run-plan.js';
import { launchPuppeteer } from './puppeteerBrowser';
import { openSite } from './site';
import { launchWebKit } from './webkitBrowser';

export { bundle } from './bundle';
export { startServer } from './server';
export { holdTimers, patient, readsAwaitWrites } from './timers';
export { gate, until } from './until';

export const launch = (engine, options = {}) =>
  (engine.name === 'webkit' ? launchWebKit : launchPuppeteer)(engine, options);

/**
 * Declares the tests in `suite({engine, open})` once for each browser. `open` is `openSite`. Sites
 * close after each test, which fails if their worker saw an unhandled rejection.
 *
 * `only` names the engines that have the feature under test; `stoppable` lets Firefox stop workers,
 * which it then does after any pause of 300 ms: such a test can keep no state in its worker.
 * `smoke` has `npm test` run the suite in every installed engine, and not in Chromium alone.
 */
export function inEachBrowser(suite, { only = allEngines, stoppable, smoke } = {}) {
  const unknown = only.find((name) => !allEngines.includes(name));
  if (unknown) throw new Error(`"only" names "${unknown}". The engines are ${allEngines}.`);
  const available = enginesOfRun({ smoke });
  if (available.length === 0) throw new Error(noBrowser);

  const engines = available.filter(({ name }) => only.includes(name));
  const leftOut = only.filter((name) => !engines.some((engine) => engine.name === name));
  if (leftOut.length > 0) noteEngines(expect.getState().testPath, leftOut, engines.length === 0);
  // Jest counts these as skipped, and the end of the run says why.
  if (engines.length === 0) describe.skip(only[0], () => void suite({ engine: only[0] }));

  for (const engine of engines) {
    describe(engine.name, () => {
      let browser;
      const sites = [];

      // On a budget of its own, as a cold start can take most of a test's.
      beforeAll(async () => {
        browser = await launch(engine, { stoppable, lean: true });
      }, 300_000);
      afterEach(async () => {
        const opened = sites.splice(0);
        try {
          for (const site of opened) expect(await site.unhandled()).toEqual([]);
        } finally {
          for (const site of opened) await site.close();
        }
      });
      afterAll(() => browser?.close());

      suite({
        engine: engine.name,
        async open(options) {
          const site = await openSite(browser, engine.name, options);
          sites.push(site);
          return site;
        },
      });
    });
  }
}
