import { findEngines } from '../../scripts/lib/engines.js';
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
 */
export function inEachBrowser(suite, { only, stoppable } = {}) {
  const engines = findEngines().filter(({ name }) => only?.includes(name) ?? true);
  if (engines.length === 0) test.todo(`needs one of: ${only ?? 'chromium,firefox,webkit'}`);

  for (const engine of engines) {
    describe(engine.name, () => {
      let browser;
      const sites = [];

      // On a budget of its own, as a cold start can take most of a test's.
      beforeAll(async () => {
        browser = await launch(engine, { stoppable });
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
