import { importingFrom } from '../baseline';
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
export function contendersFor(files, baseline) {
  const manifest = files.map(({ url, revision }) => ({ url, revision }));
  const { Switchyard, Workbox, Serwist } = precacheOnly(manifest);
  const urls = files.map(({ url }) => url.replace('index.html', ''));
  const withAndWithoutRules = (name, source) => ({
    [`${name}, static`]: { source: `${source} useStaticRouting();`, servedBy: 'rule' },
    [name]: { source, servedBy: 'handler' },
  });
  const ours = withAndWithoutRules('Switchyard', Switchyard);
  if (baseline) {
    return { ...ours, ...withAndWithoutRules('Baseline', importingFrom(baseline, Switchyard)) };
  }
  return {
    ...ours,
    Workbox: { source: Workbox, servedBy: 'handler' },
    Serwist: { source: Serwist, servedBy: 'handler' },
    'By hand': { source: byHand(urls), servedBy: 'handler' },
    'No worker': { servedBy: 'browser' },
    'The limit': { source: limit(urls), servedBy: 'rule' },
  };
}
