// Sites that must raise no false alarm, and what the browser must not do to them.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { check } from '../../packages/check/src';
import { tempFolder } from '../build/tempFolder';
import {
  blog,
  command,
  handWritten,
  links,
  listen,
  makers,
  node,
  page,
  register,
  summary,
} from './sites';

jest.setTimeout(400_000);

const staleWhileRevalidate = `onfetch = (event) => event.respondWith(caches.open('all').then(async (cache) => {
  const stored = await cache.match(event.request);
  const fresh = fetch(event.request).then(async (response) => {
    await cache.put(event.request, response.clone());
    return response;
  });
  event.waitUntil(fresh.catch(() => {}));
  return stored ?? fresh;
}));`;

test('files that are stored on use pass, through an update too, unless --unvisited', async () => {
  const release = (edition) => tempFolder({ ...blog({ edition }), 'sw.js': staleWhileRevalidate });
  const site = release('second');
  expect((await check({ site, from: release('first') })).faults).toEqual([]);
  const { faults } = await check({ site, unvisited: true });
  expect(summary(faults)).toEqual(['page /', 'page /post']);
});

test('what fails online, is named, is aborted, is prefetched or varies is no fault', async () => {
  const script = `
    fetch('/missing.json?' + Math.random());
    const controller = new AbortController();
    fetch('/later.json', { signal: controller.signal }).catch(() => {});
    controller.abort();
    fetch('/later.json?_rsc=1', { headers: { 'next-router-prefetch': '1' } });
    navigator.serviceWorker.ready.then((registration) => registration.update());
    if (navigator.onLine) fetch('/later.json?online');
    document.title = Array.from({ length: 9 }, () => 'abcdefgh'[Math.floor(Math.random() * 8)]).join('');
    throw new Error('always, at ' + Date.now());`;
  const files = {
    'index.html': page(
      'Home',
      `${links('/feed', '/broken', '/file.pdf', '/admin/users', '/post', '/more', '#top', 'mailto:a@b.c')}
      <link rel="prefetch" href="/later.json?prefetch"><script>${script}</script>`,
    ),
    'feed.html': page(
      'Feed',
      `<script>setInterval(() => fetch('/api/feed.json').then((r) => r.json()), 50)</script>`,
    ),
    'post.html': page('Post', '<script>alert("Hello")</script>'),
    'more.html': page('More'),
    'api/feed.json': '[]',
    'later.json': '{}',
    'file.pdf': '%PDF',
  };
  const without = ['api/feed.json', 'later.json', 'file.pdf', 'more.html'];
  const site = await makers.Switchyard(files, { without });
  const report = await check({ site, ignore: ['/api/*', '/admin'], maxPages: 4 });
  expect(report.faults).toEqual([]);
  expect(summary(report.warnings)).toEqual([
    'online /broken',
    'request /later.json?_rsc=1',
    'request /later.json?prefetch',
  ]);
  expect(report.leftOut).toEqual([
    { url: `${report.url}file.pdf`, reason: 'not a page' },
    { url: `${report.url}admin/users`, reason: 'named by --ignore' },
    { url: `${report.url}more`, reason: 'over --max-pages 4' },
  ]);
});

test('a router that falls back to a page load gets a warning', async () => {
  const files = blog({ query: '?_rsc=1', onError: 'location.assign(pathname)' });
  const report = await check({ site: await makers['hand-written'](files) });
  expect(report.faults).toEqual([]);
  expect(summary(report.warnings)).toEqual(['reload /post', 'request /post.json?_rsc=1']);
  expect(report.pages[1].click).toBe('reloaded');
});

test('a worker may be registered by a later page, and be the first that the site has', async () => {
  const files = { 'index.html': page('Home', links('/app'), ''), 'app.html': page('App') };
  const from = tempFolder({ 'index.html': page('Home', '', '') });
  const report = await check({ site: await makers['hand-written'](files), from });
  expect(report.faults).toEqual([]);
  expect(summary(report.warnings)).toEqual(['update-skipped /']);
});

test('a single-page app with a hash router passes under a base', async () => {
  const script = `<script>(onhashchange = () => (document.querySelector('h1').textContent = location.hash || 'Home'))();
    navigator.serviceWorker.register('sw.js')</script>`;
  const site = tempFolder({
    'index.html': page('App', links('#/one', '#/two', '/elsewhere'), script),
    'sw.js': handWritten(['./']),
  });
  const report = await check({ site, base: '/app/' });
  expect(report).toMatchObject({ faults: [], warnings: [] });
  expect(report.pages.map(({ click }) => click)).toEqual(['skipped', 'passed', 'passed']);
  expect(report.leftOut).toMatchObject([{ reason: 'outside --base' }]);
});

describe('in front of a server', () => {
  const servers = [];
  afterEach(() => servers.splice(0).forEach((server) => server.close()));
  async function serving(files) {
    const server = await listen((request, response) => {
      const body = files(server)[request.url];
      const type = request.url.endsWith('.js') ? 'text/javascript' : 'text/html';
      const headers = { 'content-type': type, 'cache-control': 'max-age=31536000, immutable' };
      response.writeHead(body === undefined ? 404 : 200, headers).end(body);
    });
    servers.push(server);
    return server;
  }

  test('the origin is kept, the HTTP cache hides nothing, and no form is submitted', async () => {
    const forms = `<form method="post" action="/sent"></form><form action="/searched"></form>
      <a href="/next" onclick="document.forms[0].requestSubmit()">next</a>
      <a href="/deleted" data-method="delete">delete</a>`;
    const server = await serving(({ port }) => ({
      '/': page('Home', `${forms}<script src="http://localhost:${port}/cached.js"></script>`),
      '/next': page('Next', `${forms}<script>for (const f of document.forms) f.submit()</script>`),
      '/cached.js': '',
      '/sw.js': handWritten(['/', '/next']),
    }));
    const report = await check({ site: `http://localhost:${server.port}` });
    expect(report.url).toBe(`http://localhost:${server.port}/`);
    expect(summary(report.faults)).toEqual(['request /cached.js']);
    expect(report.blockedOrigins).toEqual([]);
    expect(server.seen.filter((line) => /sent|searched|deleted/.test(line))).toEqual([]);
  });

  test('other origins are blocked and listed, for the page and for the worker', async () => {
    const [forPage, forWorker] = [await serving(() => ({})), await serving(() => ({}))];
    const site = tempFolder({
      'index.html': page(
        'Home',
        `<img src="${forPage.origin}/a.png"><iframe src="${forPage.origin}"></iframe>
        ${links(`${forPage.origin}/page`)}<link rel="preconnect" href="${forPage.origin}">
        <script>fetch('http://localhost:${forPage.port}/')</script>`,
      ),
      'sw.js': `oninstall = (event) => event.waitUntil(fetch('${forWorker.origin}/').catch(() => {}));
        ${handWritten(['/'])}`,
    });
    const report = await check({ site });
    expect(report.faults).toEqual([]);
    expect(report.blockedOrigins).toEqual(
      [forPage.origin, `http://localhost:${forPage.port}`, forWorker.origin].sort(),
    );
    expect([forPage.connections, forWorker.connections]).toEqual([0, 0]);
  });

  test('a worker that needs another origin cannot be judged', async () => {
    const cdn = await serving(() => ({ '/library.js': '' }));
    const site = tempFolder({
      'index.html': register,
      'sw.js': `importScripts('${cdn.origin}/library.js')`,
    });
    await expect(check({ site })).rejects.toThrow(`it asked for ${cdn.origin}`);
    expect(cdn.connections).toBe(0);
  });

  test('a server that has stopped, or has no first page, cannot be judged', async () => {
    const server = await serving(() => ({}));
    await expect(check({ site: server.origin })).rejects.toThrow('does not open even online');
    server.close();
    await expect(check({ site: server.origin })).rejects.toThrow('Nothing answers at');
  });
});

test("a worker's downloads in the background are waited for, and counted", async () => {
  const deferred = ['/a', '/b', '/c'];
  const site = tempFolder({
    'index.html': page('Home', links(...deferred)),
    ...Object.fromEntries(deferred.map((path) => [`${path}.html`, page(`Page ${path}`)])),
    'large.bin': Buffer.alloc(100_000),
    'sw.js': `${handWritten(['/'])}
      onactivate = async () => {
        const cache = await caches.open('v1');
        for (const path of ${JSON.stringify([...deferred, '/large.bin'])}) await cache.add(path);
      };`,
  });
  const report = await check({ site, unvisited: true });
  expect(report.faults).toEqual([]);
  expect(report.bytes.install).toBeGreaterThan(100_000);
  expect(report.bytes.install).toBeLessThan(103_000);
});

test('a group that is stored on request is saved first, and a save that fails is a fault', async () => {
  const release = async (edition) => {
    const site = tempFolder({
      'index.html': page('Home', links('/guide/one')),
      'guide/one.html': page('One', edition),
      'guide/two.html': page('Two'),
      'config.cjs': `module.exports = { groups: { guide: { globPatterns: ['guide/**'], install: 'on-request' } } };`,
    });
    await node([command, 'build', site, '--config', join(site, 'config.cjs')]);
    return site;
  };
  const site = await release('second');
  expect((await check({ site, from: await release('first') })).faults).toEqual([]);
  expect(summary((await check({ site, unvisited: true })).faults)).toEqual(['page /guide/one']);
  rmSync(join(site, 'guide/two.html'));
  expect(summary((await check({ site })).faults)).toContain('install /guide/two.html');
});
