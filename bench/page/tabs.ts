import { launchPuppeteer } from '../../test/rig/puppeteerBrowser';
import { until } from '../../test/rig/until';

/**
 * A Chromium that is driven by its bare protocol. Puppeteer pauses each worker as it starts, to
 * attach to it, and that would count against every worker.
 */
export async function launchBare(engine) {
  const browser = await launchPuppeteer(engine, { networkEnabled: false });
  const { page } = await browser.newTab();
  const connection = (await page.createCDPSession()).connection();
  await connection.send('Target.setAutoAttach', {
    autoAttach: false,
    waitForDebuggerOnStart: false,
    flatten: true,
  });

  async function newTab() {
    const { targetId } = await connection.send('Target.createTarget', { url: 'about:blank' });
    const session = await connection.createSession({ targetId });
    await session.send('Page.enable');
    return {
      session,
      async goto(url) {
        const loaded = new Promise((resolve) => session.once('Page.loadEventFired', resolve));
        const { errorText } = await session.send('Page.navigate', { url });
        if (errorText) throw new Error(`${url} did not load: ${errorText}`);
        await loaded;
      },
      async evaluate(fn) {
        const { result, exceptionDetails } = await session.send('Runtime.evaluate', {
          expression: `(${fn})()`,
          awaitPromise: true,
          returnByValue: true,
        });
        if (exceptionDetails) throw new Error(result.description);
        return result.value;
      },
      close: () => connection.send('Target.closeTarget', { targetId }),
    };
  }

  const { session: control } = await newTab();
  const workers = new Map();
  control.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    for (const { scriptURL, runningStatus } of versions) {
      workers.set(new URL(scriptURL).origin, runningStatus);
    }
  });
  await control.send('ServiceWorker.enable');

  return {
    newTab,
    close: browser.close,
    clearHttpCache: () => control.send('Network.clearBrowserCache'),
    /** `running`, `stopped`, a state between them, or nothing for an origin with no worker. */
    stateOf: (origin) => workers.get(origin),
    async stopWorkers() {
      await control.send('ServiceWorker.stopAllWorkers');
      await until(() => [...workers.values()].every((state) => state === 'stopped'), 'a stop');
    },
    async startWorker(origin) {
      await control.send('ServiceWorker.startWorker', { scopeURL: `${origin}/` });
      await until(() => workers.get(origin) === 'running', 'the worker to start');
    },
  };
}
