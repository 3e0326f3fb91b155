// The quick part: the example site, one broken site, and what needs no browser.
import { check, formatReport, serve } from '../../packages/check/src';
import { tempFolder } from '../build/tempFolder';
import { blog, links, listen, makers, node, page, summary } from './sites';

test('the example site works offline and takes its update', async () => {
  const script = `import { buildSite } from './examples/build.js';
    for (const release of [1, 2]) console.log(JSON.stringify(Object.fromEntries(await buildSite(release))));`;
  const { stdout } = await node(['--input-type=module', '-e', script], { maxBuffer: 1e8 });
  // The example's server answers these two itself.
  const [from, site] = stdout
    .trim()
    .split('\n')
    .map((line) => tempFolder({ ...JSON.parse(line), 'first-copy': '{}', switch: 'normal' }));
  const report = await check({ site, from, ignore: ['/switch'] });
  expect(report).toMatchObject({ ok: true, faults: [], warnings: [], blockedOrigins: [] });
  // The handbook's eight chapters are a group, which the check saves.
  expect(report.pages.map(({ load }) => load)).toEqual(Array(9).fill('passed'));
  expect(report.bytes.update).toBeGreaterThan(0);
  expect(report.bytes.update).toBeLessThan(report.bytes.install);
}, 240_000);

test('a click that asks for a stored file with a query is a fault, with its fix', async () => {
  const report = await check({ site: await makers.Switchyard(blog({ query: '?from=home' })) });
  expect(summary(report.faults)).toEqual(['page /post', 'request /post.json?from=home']);
  expect(report.pages.map(({ load, click }) => [load, click])).toEqual([
    ['passed', 'passed'],
    ['passed', 'failed'],
  ]);
  const text = formatReport(report);
  expect(text).toContain(`GET ${report.url}post.json?from=home fails offline`);
  expect(text).toContain('Seen:  clicking from / to /post');
  expect(text).toContain('It is stored as /post.json, but asked for with ?from=home.');
  expect(text).toContain('add /^from$/ to ignoreURLParametersMatching');
  expect(text).toMatch(/2 of 2 loads and 1 of 2 clicks work\n.*\nFailed: 2 faults\.$/);
}, 240_000);

describe('serve', () => {
  const files = {
    'site/index.html': 'home',
    'site/about.html': 'about',
    'site/about/data.txt': 'data',
    'site/docs/index.html': 'docs',
    'site/café #1.js': 'script',
    'site/404.html': 'lost',
    'secret.txt': 'secret',
  };

  test('answers as a static host does', async () => {
    const site = await serve(`${tempFolder(files)}/site`, { base: 'app' });
    const answer = async (path, init?) => {
      const response = await fetch(new URL(path, site.url), { redirect: 'manual', ...init });
      return `${response.status} ${response.headers.get('location') ?? (await response.text())}`;
    };
    try {
      expect(site.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/app\/$/);
      for (const [path, expected] of Object.entries({
        '': '200 home',
        '/app?a=1': '301 /app/?a=1',
        about: '200 about',
        'about.html': '200 about',
        'about/': '301 /app/about',
        docs: '301 /app/docs/',
        'docs/': '200 docs',
        'caf%C3%A9%20%231.js': '200 script',
        missing: '404 lost',
        '%E0%00': '404 lost',
        '..%2Fsecret.txt': '404 lost',
        '/about': '404 Not found',
      })) {
        expect([path, await answer(path)]).toEqual([path, expected]);
      }
      expect(await answer('about', { method: 'POST' })).toMatch(/^405/);
      expect(await answer('about', { headers: { range: 'bytes=1-2' } })).toBe('206 bo');
      const etag = (await fetch(site.url)).headers.get('etag');
      expect(await answer('', { headers: { 'if-none-match': etag } })).toBe('304 ');
    } finally {
      await site.close();
    }
  });

  test('goes offline, comes back, and deploys a server at the same address', async () => {
    const server = await listen((request, response) =>
      request.url === '/'
        ? response.writeHead(302, { location: `${server.origin}/next` }).end()
        : response.end(request.headers.host),
    );
    const site = await serve(tempFolder({ 'index.html': 'folder' }));
    try {
      await site.goOffline();
      await expect(fetch(site.url)).rejects.toMatchObject({ cause: { code: 'ECONNREFUSED' } });
      await site.goOnline();
      expect(await (await fetch(site.url)).text()).toBe('folder');
      await site.deploy(server.origin);
      const response = await fetch(site.url);
      expect(response.url).toBe(`${site.url}next`);
      expect(await response.text()).toBe(`127.0.0.1:${server.port}`);
    } finally {
      await site.close();
      server.close();
    }
  });
});

test.each([
  [{ site: 'no-such-folder' }, 'There is no folder "no-such-folder"'],
  [{ from: 'no-such-folder' }, 'There is no folder "no-such-folder"'],
  [{ site: 'ftp://localhost/' }, 'is not an http:// URL on this machine'],
  [{ site: 'localhost:3000' }, 'Write the URL with its scheme: http://localhost:3000'],
  [{ maxPages: 0 }, '--max-pages must be a whole number'],
  [{ maxInstall: '5 parsecs' }, '--max-install must be a size such as 500kB'],
  [{ maxUpdate: '1kB' }, '--max-update needs --from'],
  [{ timeoutSeconds: NaN }, '--timeout must be a number of seconds'],
  [{ ignore: ['api'] }, '--ignore takes a path such as'],
  [{ base: '/a?b' }, '--base must be a path'],
  [{ browser: '/no/such/browser' }, 'apt-get install chromium'],
])('%j is refused', async (options, message) => {
  const site = tempFolder({ 'index.html': page('Home', links('/')) });
  await expect(check({ site, ...options })).rejects.toThrow(message);
});

test("a site's text cannot control the terminal or start a line of the log", () => {
  const fault = { kind: 'page', url: '', message: 'a\n::error::\x1b[2J', cause: '', fix: '' };
  const text = formatReport({
    ...{ ok: false, url: 'http://localhost/', worker: null, pages: [], warnings: [], leftOut: [] },
    ...{ blockedOrigins: [], bytes: { install: null, update: null } },
    faults: [{ ...fault, seen: [] }],
  });
  expect(text).toContain('Fault: a%0A::error::%1B[2J');
});
