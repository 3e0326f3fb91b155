// The same work, as each contender would write it.

/** What each library's worker starts with. Serwist's function API is its smallest form. */
const imports = {
  Switchyard: `
    import { ExpirationPlugin } from '@switchyard/plugins';
    import { cleanupOutdatedCaches, createHandlerBoundToURL, precacheAndRoute } from '@switchyard/precaching';
    import { ExpressRoute, NavigationRoute, registerRoute, Route, Router, useStaticRouting } from '@switchyard/routing';
    import { CacheFirst, NetworkFirst } from '@switchyard/strategies';`,
  Workbox: `
    import { ExpirationPlugin } from 'workbox-expiration';
    import { cleanupOutdatedCaches, createHandlerBoundToURL, precacheAndRoute } from 'workbox-precaching';
    import { NavigationRoute, RegExpRoute, registerRoute, Route, Router } from 'workbox-routing';
    import { CacheFirst, NetworkFirst } from 'workbox-strategies';`,
  Serwist: `
    import { CacheFirst, ExpirationPlugin, NavigationRoute, NetworkFirst, RegExpRoute, Route, Serwist } from 'serwist';
    import { registerRoute, Router } from 'serwist/legacy';`,
};

/** @param body the source for all three libraries, or a function of the library's name */
const inEachLibrary = (body) =>
  Object.fromEntries(
    Object.entries(imports).map(([name, head]) => [
      name,
      head + (typeof body === 'string' ? body : body(name)),
    ]),
  );

const expiration = 'plugins: [new ExpirationPlugin({ maxEntries: 500, maxAgeSeconds: 86400 })]';

export const twoRoutes = (withExpiration) =>
  inEachLibrary(`
    registerRoute(new NavigationRoute(new NetworkFirst({ cacheName: 'pages' })));
    registerRoute(new Route(({ request }) => request.destination === 'image',
      new CacheFirst({ cacheName: 'images', ${withExpiration ? expiration : ''} })));`);

export const appShell = inEachLibrary((name) =>
  name === 'Serwist'
    ? `new Serwist({ precacheEntries: self.__WB_MANIFEST, precacheOptions: { cleanupOutdatedCaches: true, navigateFallback: '/index.html' } }).addEventListeners();`
    : `precacheAndRoute(self.__WB_MANIFEST);
       cleanupOutdatedCaches();
       registerRoute(new NavigationRoute(createHandlerBoundToURL('/index.html')));`,
);

/** The peers have no static routing to compile, so theirs is the rest. */
export const fullWorker = inEachLibrary((name) => {
  const manifest = `[{ url: '/app.3f9a1c.js', revision: null }]`;
  const serwist = `const serwist = new Serwist({ precacheEntries: ${manifest} }); serwist.addEventListeners();`;
  const isSerwist = name === 'Serwist';
  return `
    const plugins = [new ExpirationPlugin({ maxEntries: 200 })];
    ${isSerwist ? serwist : `precacheAndRoute(${manifest});`}
    ${isSerwist ? 'serwist.' : ''}registerRoute(new NavigationRoute(new NetworkFirst({ networkTimeoutSeconds: 3 })));
    ${isSerwist ? 'serwist.registerCapture' : 'registerRoute'}(/\\.(png|jpg|svg)$/, new CacheFirst({ cacheName: 'images', plugins }));
    ${name === 'Switchyard' ? 'useStaticRouting();' : ''}`;
});

const byHand = `
  self.addEventListener('fetch', (event) => {
    if (!event.request.url.includes('/assets/')) return;
    event.respondWith(caches.match(event.request, { cacheName: 'assets' }).then((hit) => hit ?? fetch(event.request).then((response) => {
      const copy = response.clone();
      event.waitUntil(caches.open('assets').then((cache) => cache.put(event.request, copy)));
      return response;
    })));
  });`;

export const cacheFirst = {
  ...inEachLibrary(
    `registerRoute(({ url }) => url.pathname.startsWith('/assets/'), new CacheFirst({ cacheName: 'assets', ${expiration} }));`,
  ),
  'By hand': byHand,
};

export const precacheOnly = (manifest) =>
  inEachLibrary((name) =>
    name === 'Serwist'
      ? `new Serwist({ precacheEntries: ${JSON.stringify(manifest)} }).addEventListeners();`
      : `precacheAndRoute(${JSON.stringify(manifest)});`,
  );

/** With `hash`, Switchyard verifies each file, as it does in a worker that its build tool has made. */
export function precache(urls, hash) {
  const sources = precacheOnly(urls.map((url) => ({ url, revision: null, hash })));
  return {
    ...sources,
    Switchyard: `${sources.Switchyard} useStaticRouting();`,
    'By hand': `${byHand}
      self.addEventListener('install', (event) => event.waitUntil(caches.open('assets').then((cache) => cache.addAll(${JSON.stringify(urls)}))));`,
  };
}

/** Answers a message with the microseconds that one lookup takes, over URLs spread across all routes. */
const timeLookups = (count) => `
  const asks = Array.from({ length: 200 }, (_, n) => {
    const request = new Request('/api/r' + Math.floor(((n + 0.5) * ${count}) / 200) + '/42');
    return { request, url: new URL(request.url), sameOrigin: true };
  });
  self.onmessage = ({ ports: [port] }) => {
    const start = performance.now();
    let done = 0;
    for (; performance.now() - start < 50; done += asks.length) {
      for (const ask of asks) if (!find(ask)) return port.postMessage(NaN);
    }
    port.postMessage(((performance.now() - start) * 1000) / done);
  };`;

export const lookup = (count) => ({
  ...inEachLibrary(
    (name) => `
      const router = new Router();
      const handler = () => new Response();
      for (let n = 0; n < ${count}; n++) {
        router.registerRoute(${name === 'Switchyard' ? `new ExpressRoute('/api/r' + n + '/:id', handler)` : `new RegExpRoute(new RegExp('/api/r' + n + '/([^/]+)$'), handler)`});
      }
      const find = (ask) => router.findMatchingRoute(ask).params;
      ${timeLookups(count)}`,
  ),
  'By hand': `
    const patterns = Array.from({ length: ${count} }, (_, n) => new RegExp('^/api/r' + n + '/([^/]+)$'));
    const find = ({ url: { pathname } }) => patterns.find((pattern) => pattern.test(pathname))?.exec(pathname);
    ${timeLookups(count)}`,
});
