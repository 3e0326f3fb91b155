import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { until } from '../rig';
import { probeSource } from '../rig/probe';

export const page = (body) => `<!doctype html><link rel="icon" href="data:,"><body>${body}`;

/**
 * Has the site serve `folder` under `base`, as a static host does, with the rig's probe ahead of
 * the worker. Other URLs get what `otherwise` gives.
 */
export function serve(site, folder, { base = '/', otherwise = () => ({ status: 404 }) } = {}) {
  const reply = (request) => {
    const path = decodeURIComponent(request.path).replace(/\/$/, '/index.html');
    const file = join(folder, path.slice(base.length));
    if (!path.startsWith(base) || !statSync(file, { throwIfNoEntry: false })?.isFile()) {
      return otherwise(request);
    }
    const body = readFileSync(file);
    if (/\/(sw|service-worker)\.js$/.test(path)) return probeSource + body;
    return path.endsWith('.html') ? { body, headers: { 'content-type': 'text/html' } } : { body };
  };
  site.route('*', reply);
  site.route('/', reply);
}

const stateOf = (site, which) =>
  site.evaluate(
    async (which) => (await navigator.serviceWorker.getRegistration())?.[which]?.state,
    which,
  );

export const untilActive = (site) =>
  until(async () => (await stateOf(site, 'active')) === 'activated', 'an active worker', 30);

/** Opens `url`, runs `statement` there, and loads the page again under the worker. */
export async function register(
  site,
  statement = `navigator.serviceWorker.register('/sw.js')`,
  url = '/',
) {
  await site.goto(url);
  await site.evaluate(async (statement) => void (await (0, eval)(statement)), statement);
  await untilActive(site);
  await site.goto(url);
}

/** Has the browser find a new worker, which then waits. */
export const findUpdate = (site) =>
  until(
    async () => {
      await site.evaluate(async () => {
        await (await navigator.serviceWorker.getRegistration()).update();
      });
      return (await stateOf(site, 'waiting')) === 'installed';
    },
    'a waiting worker',
    30,
  );

/** Finds a new worker, and has it take over as workbox-window would. */
export async function update(site) {
  await findUpdate(site);
  // Asks until it has: in Firefox, one message and a wait for `statechange` can hang.
  await until(
    () =>
      site.evaluate(async () => {
        const { waiting, active } = await navigator.serviceWorker.getRegistration();
        waiting?.postMessage({ type: 'SKIP_WAITING' });
        return !waiting && active.state === 'activated';
      }),
    'the waiting worker to take over',
  );
}

/** The text of the page at `url` while the server is down. */
export async function offline(site, url) {
  site.down();
  const text = await site.navigate(url);
  site.up();
  return text;
}

/** Workbox's modules each leave a name such as `workbox:core:7.4.0` in a bundle. */
export const workboxMark = /workbox:[a-z-]+:\d/;
