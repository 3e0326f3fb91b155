import { startServer } from '../test/rig/server';
import { minify } from './minify';

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Runs in a page. Gives the milliseconds until the worker was active. */
export async function installWorker() {
  const start = performance.now();
  const { installing } = await navigator.serviceWorker.register('/sw.js');
  while (installing.state !== 'activated') {
    if (installing.state === 'redundant') throw new Error('The install failed.');
    await new Promise((resolve) => (installing.onstatechange = resolve));
  }
  return performance.now() - start;
}

export const asset = Buffer.alloc(4096, 'a');

/** A tab on a fresh origin that serves `source` as its worker, and `body` for all else after `latency` ms. */
export async function openStage(browser, source, latency = 0, body = asset) {
  const server = await startServer({
    '/': {
      headers: { 'content-type': 'text/html' },
      body: '<!doctype html><link rel="icon" href="data:,">',
    },
    '/sw.js': await minify(source),
    '*': async (request, response) => {
      response.setHeader('connection', 'keep-alive');
      if (latency) await pause(latency);
      return body;
    },
  });
  const { page } = await browser.newTab();
  await page.goto(server.origin);

  return {
    page,
    server,

    /** Installs the worker and reloads the tab under it. Gives the milliseconds until it was active. */
    async install() {
      const ms = await page.evaluate(installWorker);
      await page.reload();
      return ms;
    },

    /** The milliseconds until all of `urls`, asked for at once, have been read. */
    async fetchAll(urls) {
      await page.bringToFront();
      return page.evaluate(async (urls) => {
        const start = performance.now();
        const sizes = await Promise.all(
          urls.map(async (url) => (await (await fetch(url)).arrayBuffer()).byteLength),
        );
        if (sizes.some((size) => size !== 4096)) throw new Error('A wrong body.');
        return performance.now() - start;
      }, urls);
    },

    async stopWorkers() {
      const session = await page.createCDPSession();
      await session.send('ServiceWorker.enable');
      await session.send('ServiceWorker.stopAllWorkers');
      await session.detach();
    },

    async close() {
      await page.close();
      server.close();
    },
  };
}
