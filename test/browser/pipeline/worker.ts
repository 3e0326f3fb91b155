/** A worker's source: `body` with the packages' exports in scope, and `pipeline` listening. */
export const worker = (body, options = '') => `
  import Pipeline, {
    FetchData, anyHandler, conditionalHandler, errorHandler, fromCache, fromNetwork, fromPreload,
    ifMethod, ifNavigation, ifUrl, race, requestHandler, responseHandler, responseWaitUntilHandler,
    sequence, toCache, updateCache, wait, waitUntilHandler,
  } from '@switchyard/pipeline';
  import { clearRuntimeCaches } from '@switchyard/core';
  import { enableNavigationPreload, ExpressRoute, registerRoute, setCatchHandler } from '@switchyard/routing';
  import { CacheFirst, CacheOnly, NetworkFirst, NetworkOnly } from '@switchyard/strategies';

  self.clearRuntimeCaches = clearRuntimeCaches;
  const log = (self.log = []);
  const say = (text, init) => () => new Response(text, init);
  const fail = (message) => () => { throw new Error(message); };
  const held = new Promise((resolve) => (self.release = resolve));
  // Browsers themselves repeat a request whose connection breaks, so the server cannot count those.
  const sent = (self.sent = {});
  const native = fetch;
  self.fetch = (request, init) => {
    const { pathname } = new URL(request.url ?? request, location);
    sent[pathname] = (sent[pathname] ?? 0) + 1;
    return native(request, init);
  };
  const pipeline = new Pipeline(${options});
  pipeline.addFetchListener();
  ${body}
`;

/** Puts an entry in a cache as the app would. */
export const seed = (site, cacheName, url, body) =>
  site.evaluate(
    async (cacheName, url, body) => (await caches.open(cacheName)).put(url, new Response(body)),
    cacheName,
    url,
    body,
  );

/** A route that breaks the connection. */
export const broken = (_, response) => void response.destroy();
