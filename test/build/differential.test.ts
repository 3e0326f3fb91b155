import { readdirSync } from 'node:fs';
import { folderAt, installed, slow, useProject } from '../distribution/project';
import { inEachBrowser } from '../rig';
import { findUpdate, page, register, serve, update } from './serve';

jest.setTimeout(slow);

const project = useProject();

const files = {
  'index.html': page('home'),
  'shell.html': page('shell'),
  'about.html': page('about'),
  'docs/start.html': page('docs'),
  'app.3f9a1c2b.js': 'app',
  'a b é.css': 'styled',
  'left-out.txt': 'text',
  'workbox-config.js': 'left out',
  'imported.js': `self.imported = 'ran';`,
};

const setUps = {
  defaults: '',
  everything: `
    cacheId: 'shop',
    cleanupOutdatedCaches: true,
    clientsClaim: true,
    directoryIndex: 'start.html',
    dontCacheBustURLsMatching: /\\.[\\da-f]{8}\\./,
    globIgnores: ['imported.js'],
    ignoreURLParametersMatching: [/^ref$/],
    importScripts: ['imported.js'],
    modifyURLPrefix: { '': '/' },
    navigateFallback: '/shell.html',
    navigateFallbackAllowlist: [/^\\/(app|admin)/],
    navigateFallbackDenylist: [/^\\/admin/],
    templatedURLs: { 'rendered': ['*.html'] },
    runtimeCaching: [
      { urlPattern: /\\/img\\//, handler: 'CacheFirst', options: {
        cacheName: 'images', expiration: { maxEntries: 10 }, cacheableResponse: { statuses: [200] },
        matchOptions: { ignoreSearch: true }, rangeRequests: true,
      } },
      { urlPattern: ({ url }) => url.pathname === '/api', handler: 'NetworkFirst', options: {
        networkTimeoutSeconds: 20, fetchOptions: { headers: [['x-from', 'worker']] },
        plugins: [{ handlerWillRespond: async ({ response }) => new Response('seen ' + await response.text()) }],
      } },
      { urlPattern: '/news', handler: 'StaleWhileRevalidate', options: { broadcastUpdate: { options: {} } } },
      { urlPattern: /\\/own\\/(\\d+)/, method: 'POST', handler: async ({ params }) => new Response('own ' + params[0]) },
      { urlPattern: /\\/live/, handler: 'NetworkOnly', options: { precacheFallback: { fallbackURL: '/about.html' } } },
      { urlPattern: /\\/send/, method: 'POST', handler: 'NetworkOnly', options: { backgroundSync: { name: 'outbox' } } },
    ],`,
  'a fallback alone': `navigateFallback: '/shell.html', navigateFallbackDenylist: [/^\\/admin/],`,
  // As in many a server-rendered app on vite-plugin-pwa, whose default this is.
  'a fallback that is not precached': `navigateFallback: 'missing.html',`,
};

const folderOf = (library, name) => folderAt(project.at(library, name));

beforeAll(async () => {
  const calls = [];
  for (const library of ['ours', 'theirs']) {
    for (const [name, options] of Object.entries(setUps)) {
      const folder = folderOf(library, name);
      await folder.write(files);
      calls.push(`results.${library}.push(await ${library}.generateSW({
        globDirectory: '${folder.path}', swDest: '${folder.at('sw.js')}', ${options}
      }));`);
    }
  }
  await project.write({
    'generate.js': `
      import * as ours from '@switchyard/build';
      import theirs from '${installed('workbox-build/build/index.js')}';
      const results = { ours: [], theirs: [] };
      ${calls.join('\n')}
      console.log(JSON.stringify(results));`,
  });
  project.results = JSON.parse(await project.node(['generate.js']));
});

test('the results agree, but that ours is one file with its map', () => {
  const { ours, theirs } = project.results;
  const figures = ({ count, size }) => ({ count, size });
  expect(ours.map(figures)).toEqual(theirs.map(figures));
  const folder = folderOf('ours', 'defaults');
  expect(ours[0].filePaths).toEqual([folder.at('sw.js'), folder.at('sw.js.map')]);
  expect(readdirSync(folder.path).filter((name) => /^workbox-(?!config)/.test(name))).toEqual([]);
  expect(ours.map(({ warnings }) => warnings)).toEqual([
    [],
    [],
    [],
    [expect.stringContaining('missing.html is not precached')],
  ]);
});

const requests = [
  ...['/index.html?utm_source=a', '/about', '/about.html?ref=a', '/docs/', '/app.3f9a1c2b.js'],
  ...['/a b é.css', '/left-out.txt', '/rendered', '/img/a?size=1', '/img/a?size=2', '/api'],
  ...['/news', '/live'],
]
  .map((url) => [url])
  .concat([
    ['/img/a', { headers: { range: 'bytes=1-3' } }],
    ['/own/7', { method: 'POST' }],
  ]);

const otherwise = ({ path, hit, headers }) => `${path} ${hit} ${headers['x-from'] ?? ''}`;

/** All that a page can see of the worker, online and then offline. */
async function observe(site) {
  const seen = {};
  for (const state of ['online', 'offline']) {
    if (state === 'offline') site.down();
    for (const [url, init] of requests) {
      seen[`${state} ${url}`] = await site.text(url, init);
      await site.idle();
    }
    for (const url of ['/app/deep', '/admin']) seen[`${state} ${url}`] = await site.navigate(url);
  }
  seen.imported = await site.inWorker(() => self.imported ?? null);
  seen.stored = Object.entries(await site.stored())
    // Copies of precached pages, which only static routing needs.
    .filter(([name]) => !name.startsWith('switchyard-pages-'))
    .map(([name, entries]) => [name.replace(site.origin, ''), entries])
    .sort();
  return seen;
}

inEachBrowser(({ open }) => {
  async function visit(library, name) {
    const site = await open();
    serve(site, folderOf(library, name).path, { otherwise });
    await register(site);
    return site;
  }

  test.each(Object.keys(setUps))('with %s, both workers behave alike', async (name) => {
    const ours = await observe(await visit('ours', name));
    expect(ours).toEqual(await observe(await visit('theirs', name)));
    expect(ours['offline /about']).toBe(files['about.html']);
    if (name === 'everything') {
      expect(ours).toMatchObject({
        'offline /api': 'seen /api 1 worker',
        'offline /app/deep': 'shell',
        'offline /img/a': 'img',
        'offline /own/7': 'own 7',
        imported: 'ran',
      });
    }
  });

  test('a site that moves over downloads nothing again, and waits for SKIP_WAITING', async () => {
    const site = await visit('theirs', 'everything');
    serve(site, folderOf('ours', 'everything').path, { otherwise });
    const before = site.requests.length;
    await findUpdate(site);
    const boot = await site.inWorker(() => rig.boot);
    await update(site);
    await site.takenOverFrom(boot);
    const fetched = site.requests.slice(before).map(({ path }) => path);
    expect(fetched.filter((path) => !/^\/(sw|imported|workbox-\w+)\.js$/.test(path))).toEqual([]);
    site.down();
    expect(await site.navigate('/app/deep')).toBe('shell');
  });
});
