import { precacheOnly } from '../workers';

/** The least that a handler can do. */
const byHand = (urls) => `
  self.addEventListener('install', (event) => {
    event.waitUntil(caches.open('files').then(async (cache) => {
      const urls = ${JSON.stringify(urls)};
      while (urls.length) await cache.addAll(urls.splice(0, 100));
    }));
  });
  self.addEventListener('fetch', (event) =>
    event.respondWith(caches.match(event.request).then((hit) => hit ?? fetch(event.request))));`;

/** The least that a worker can do. It keeps a handler, as other browsers than Chromium need one. */
const limit = (urls) => `${byHand(urls)}
  self.addEventListener('install', (event) =>
    event.addRoutes(['/', '/assets/*'].map((urlPattern) => ({ condition: { urlPattern }, source: { cacheName: 'files' } }))));`;

/** Each contender's worker, and who must serve the page and all that it loads. */
export function contendersFor(files) {
  const manifest = files.map(({ url, revision }) => ({ url, revision }));
  const { Switchyard, Workbox, Serwist } = precacheOnly(manifest);
  const urls = files.map(({ url }) => url.replace('index.html', ''));
  return {
    'Switchyard, static': { source: `${Switchyard} useStaticRouting();`, servedBy: 'rule' },
    Switchyard: { source: Switchyard, servedBy: 'handler' },
    Workbox: { source: Workbox, servedBy: 'handler' },
    Serwist: { source: Serwist, servedBy: 'handler' },
    'By hand': { source: byHand(urls), servedBy: 'handler' },
    'No worker': { servedBy: 'browser' },
    'The limit': { source: limit(urls), servedBy: 'rule' },
  };
}
