/** A worker's source with the packages' exports in scope. `route(prefix, handler)` registers by path. */
export const worker = (body) => `
  import { Pipeline, fromCache, fromNetwork, toCache, updateCache } from '@switchyard/pipeline';
  import { ExpirationPlugin } from '@switchyard/plugins';
  import { createHandlerBoundToURL, precacheAndRoute } from '@switchyard/precaching';
  import { enableNavigationPreload, NavigationRoute, registerRoute, useKillSwitch, useStaticRouting } from '@switchyard/routing';
  import { CacheFirst, CacheOnly, NetworkFirst, NetworkOnly, StaleWhileRevalidate } from '@switchyard/strategies';
  const route = (prefix, handler, method) =>
    registerRoute(({ url }) => url.pathname.startsWith(prefix), handler, method);
  const expiring = () => [new ExpirationPlugin({ maxEntries: 500, maxAgeSeconds: 3600 })];
  ${body}`;

export const html = (text, headers = {}) => ({
  headers: { 'content-type': 'text/html', ...headers },
  body: `<!doctype html><link rel="icon" href="data:,"><body>${text}`,
});

/** What a CDN sends: any origin may read, and no header is exposed. */
export const cdnHeaders = { 'access-control-allow-origin': '*' };

/** Loads `url` in a frame, which is a navigation that costs less than a tab. Gives its path and text. */
export const visit = (tab, url) =>
  tab.evaluate(async (src) => {
    const frame = Object.assign(document.createElement('iframe'), { src });
    await new Promise((resolve) => {
      frame.onload = resolve;
      document.body.append(frame);
    });
    const page = frame.contentDocument;
    const result = { path: page?.location.pathname, text: page?.body.textContent };
    frame.remove();
    return result;
  }, url);

/** Deploys `source`, and waits until it is the worker that answers the tab. */
export async function replaceWorker(site, source) {
  const isControlled = await site.evaluate(() => Boolean(navigator.serviceWorker.controller));
  const before = isControlled && (await site.inWorker(() => rig.boot));
  // Automated WebKit drops a cache with its worker, unless a page holds it too.
  await site.evaluate(async () => {
    self.held = await Promise.all((await caches.keys()).map((name) => caches.open(name)));
  });
  expect(await site.deploy(source)).toBe('activated');
  await site.takenOverFrom(before);
}

/** `{key: result}`, one key after another, so that a failure shows every case that is wrong. */
export async function mapOver(keys, make) {
  const results = {};
  for (const key of keys) results[key] = await make(key);
  return results;
}
