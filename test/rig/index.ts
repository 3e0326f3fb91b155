import { findEngines } from '../../scripts/lib/engines.js';
import { launchPuppeteer } from './puppeteerBrowser';
import { openSite } from './site';
import { launchWebKit } from './webkitBrowser';

export { bundle } from './bundle';
export { startServer } from './server';
export { gate, until } from './until';

export const launch = (engine, options = {}) =>
  (engine.name === 'webkit' ? launchWebKit : launchPuppeteer)(engine, options);

/**
 * Declares the tests in `suite({engine, open})` once for each browser. `open` is `openSite`. Sites
 * close after each test, which fails if their worker saw an unhandled rejection.
 *
 * `only` names the engines that have the feature under test; `stoppable` lets Firefox stop workers.
 */
export function inEachBrowser(suite, { only, stoppable } = {}) {
  const engines = findEngines().filter(({ name }) => only?.includes(name) ?? true);
  if (engines.length === 0) test.todo(`needs one of: ${only ?? 'chromium,firefox,webkit'}`);

  for (const engine of engines) {
    describe(engine.name, () => {
      let browser;
      const sites = [];

      afterEach(async () => {
        const opened = sites.splice(0);
        try {
          for (const site of opened) expect(await site.unhandled()).toEqual([]);
        } finally {
          for (const site of opened) await site.close();
        }
      });
      afterAll(async () => (await browser)?.close());

      suite({
        engine: engine.name,
        async open(options) {
          browser ??= launch(engine, { stoppable });
          const site = await openSite(await browser, engine.name, options);
          sites.push(site);
          return site;
        },
      });
    });
  }
}
