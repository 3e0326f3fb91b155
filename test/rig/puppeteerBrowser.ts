import puppeteer from 'puppeteer-core';
import { newFirefoxProfile } from './firefoxProfile';

const chromiumArgs = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  // The browser's own toolbar and address bar are pages too, and cost more than most tests.
  '--disable-features=InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,WebUIReloadButton,PreloadTopChromeWebUI',
  '--disable-gpu',
  '--disable-software-rasterizer',
  '--autoplay-policy=no-user-gesture-required',
  // Chromium refuses to start its sandbox as root.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** Drawing the tab strip and warming up spare processes took a fifth of a test's time. */
const leanChromiumArgs = [
  '--kiosk',
  '--window-size=800,600',
  '--force-prefers-reduced-motion',
  '--animation-duration-scale=0',
  '--disable-features=SpareRendererForSitePerProcess',
];

const firefoxPrefs = {
  'app.update.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'toolkit.telemetry.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'media.autoplay.default': 0,
  'browser.newtab.preload': false,
  'dom.ipc.processPrelaunch.enabled': false,
};

/**
 * Chromium or Firefox. A tab's `page` is puppeteer's, for what only those two can do. `lean` is for
 * tests; a benchmark keeps what a visitor's browser does.
 */
export async function launchPuppeteer({ name, binary }, { stoppable, lean, ...launchOptions }) {
  const profile = lean && name === 'firefox' ? newFirefoxProfile() : undefined;
  const browser = await puppeteer.launch({
    executablePath: binary,
    timeout: 240_000,
    userDataDir: profile?.path,
    ...launchOptions,
    ...(name === 'chromium'
      ? {
          args: [...chromiumArgs, ...(lean ? leanChromiumArgs : [])],
          ...(lean && { defaultViewport: null }),
          // An attached debugger keeps a service worker from stopping.
          targetFilter: (target) => target.type() !== 'service_worker',
        }
      : {
          browser: 'firefox',
          extraPrefsFirefox: {
            ...firefoxPrefs,
            ...(stoppable && { 'dom.serviceWorkers.idle_timeout': 300 }),
          },
        }),
  });
  return {
    async newTab() {
      const page = await browser.newPage();
      return {
        page,
        goto: async (url) => void (await page.goto(url, { timeout: 60_000 })),
        run: (expression) => page.evaluate(expression),
        close: () => page.close(),
      };
    },
    async close() {
      await browser.close();
      await profile?.remove();
    },
  };
}
