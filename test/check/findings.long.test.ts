// Each kind of finding, on a site that triggers it.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, formatReport } from '../../packages/check/src';
import { tempFolder } from '../build/tempFolder';
import { blog, handWritten, links, makers, page, summary } from './sites';

jest.setTimeout(400_000);

const home = { 'index.html': page('Home') };
const find = (findings, kind) => findings.find((finding) => finding.kind === kind);

describe.each(Object.entries(makers))('with a %s worker', (_, make) => {
  test('a sound site passes, and so does its update', async () => {
    const from = await make(blog());
    const site = await make(blog({ edition: 'second' }), { version: 'v2' });
    const report = await check({ site, from, maxInstall: '1MB', maxUpdate: '1MB' });
    expect(report).toMatchObject({ ok: true, faults: [], warnings: [], blockedOrigins: [] });
    expect(formatReport(report)).toContain('2 of 2 loads and 2 of 2 clicks work');
    expect(report.bytes.update).toBeGreaterThan(0);
  });

  test('pages, requests and scripts that fail offline are named, and so is a limit', async () => {
    const files = {
      ...blog({ query: '?from=home' }),
      'post.html': page(
        'Post',
        `${links('/lost')}<script src="/lib.js"></script><script>lib()</script>`,
      ),
      'lost.html': page('Lost'),
      'lib.js': 'function lib() {}',
    };
    const site = await make(files, { without: ['lost.html', 'lib.js'] });
    const { faults, ok } = await check({ site, maxInstall: 100 });
    expect(ok).toBe(false);
    expect(summary(faults)).toEqual([
      'limit /',
      'page /lost',
      'page /post',
      'request /lib.js',
      'request /post.json?from=home',
      'script-error /post',
    ]);
    expect(find(faults, 'script-error').message).toContain('lib is not defined');
    expect(find(faults, 'script-error').cause).toContain('/lib.js');
    expect(find(faults, 'limit').message).toContain('over --max-install 100 B');
    const lost = faults.find(({ url }) => url.endsWith('/lost'));
    expect(lost.cause).toBe('It is in no cache.');
    expect(lost.seen).toHaveLength(2);
    expect(faults.find(({ url }) => url.includes('?')).cause).toContain('stored as /post.json');
  });

  test("a failed install names the file and the host's answer", async () => {
    const site = await make({ ...home, 'gone.css': '' });
    rmSync(join(site, 'gone.css'));
    const { faults } = await check({ site });
    expect(summary(faults)).toEqual(['install /gone.css']);
    expect(faults[0].message).toContain('the host answered 404 Not Found');
  });

  test('files stay old if the worker was not built again', async () => {
    const files = { ...home, 'lazy.js': '// first', 'same.js': '' };
    const [from, site] = [await make(files), await make(files)];
    writeFileSync(join(site, 'index.html'), page('Home again'));
    writeFileSync(join(site, 'lazy.js'), '// second');
    const { faults } = await check({ site, from, maxUpdate: 0 });
    const stale = faults.filter(({ kind }) => kind === 'stale');
    expect(summary(stale)).toEqual(['stale /', 'stale /lazy.js']);
    for (const { message, cause } of stale) {
      expect(message).toContain('online and offline');
      expect(cause).toContain('/sw.js is the same in both releases');
    }
  });
});

test('a site whose pages register no worker is told the line to add', async () => {
  const site = tempFolder({ 'index.html': page('Home', '', ''), 'sw.js': '' });
  const { faults } = await check({ site, base: '/app/' });
  expect(summary(faults)).toEqual(['no-worker /app/']);
  expect(faults[0].fix).toContain(`navigator.serviceWorker?.register('/app/sw.js')`);
});

test.each([
  ['is missing', {}, /sw\.js the host answered 404/],
  ['throws', { 'sw.js': 'missing()' }, /missing is not defined/],
  [
    'never finishes',
    { 'sw.js': `oninstall = (event) => event.waitUntil(new Promise(() => {}))` },
    /did not finish its install/,
  ],
])('a worker that %s', async (name, files, expected) => {
  const timeoutSeconds = name === 'never finishes' ? 8 : undefined;
  const report = await check({ site: tempFolder({ ...home, ...files }), timeoutSeconds });
  expect(summary(report.faults)).toEqual(['install /sw.js']);
  expect(formatReport(report)).toMatch(expected);
});

test('a fallback is not the page or the data that was asked for', async () => {
  const layout = '<nav>Docs Blog Pricing About Contact Careers Status Legal</nav>';
  const session = `<script>fetch('/api/session').catch(() => {})</script>`;
  const document = (text) => page('Site', `${layout}<p>${text}</p>${links('/a', '/b')}${session}`);
  const site = tempFolder({
    'index.html': document(`Welcome<script>fetch('/data.json')</script>`),
    'a.html': document('Apples grow on trees'),
    'b.html': document('Bananas are yellow'),
    'offline.html': document('You are offline'),
    'data.json': '{}',
    'api/session': '{}',
    'sw.js': handWritten(['/', '/a', '/offline']).replace(
      'fetch(event.request)',
      `$&.catch(() => caches.match('/offline'))`,
    ),
  });
  const { faults } = await check({ site, ignore: ['/api/'] });
  expect(summary(faults)).toEqual(['page /b', 'request /data.json']);
  expect(find(faults, 'request').message).toContain('HTML in place of application/json');
});

test('a page that the worker breaks online is a fault', async () => {
  const site = tempFolder({
    'index.html': page('Home', links('/docs/')),
    'docs/index.html': page('Docs'),
    'sw.js': `onfetch = (event) => event.request.url.endsWith('/docs/') && event.respondWith(fetch('/docs'));
      ${handWritten(['/'])}`,
  });
  const { faults } = await check({ site });
  expect(summary(faults)).toEqual(['page /docs/']);
  expect(faults[0].message).toContain('fails online too');
});

test('a new worker that keeps an old copy is named, and so is the size of the update', async () => {
  const release = (version) =>
    tempFolder({
      'index.html': page('Home', '<script src="/app.js"></script>'),
      'app.js': `// ${version}`,
      'sw.js': `// ${version}
        onfetch = (event) => event.respondWith(caches.open('all').then(async (cache) => {
          if (!(await cache.match(event.request))) await cache.add(event.request.url);
          return cache.match(event.request);
        }));`,
    });
  const { faults } = await check({ site: release(2), from: release(1), maxUpdate: '10B' });
  expect(summary(faults)).toEqual(['limit /', 'stale /app.js']);
  expect(find(faults, 'limit').message).toContain('over --max-update 10 B');
  expect(find(faults, 'stale').cause).toContain('The new worker is active');
});

test('a release that installs for a new visitor, but not as an update, is a fault', async () => {
  const from = await makers['hand-written'](home);
  const site = tempFolder({
    ...home,
    'sw.js': `${handWritten(['/'], 'v2')}
      oninstall = (event) => registration.active && event.waitUntil(
        caches.open('v2').then((cache) => cache.add('/migration.json')));`,
  });
  const { faults } = await check({ site, from });
  expect(summary(faults)).toEqual(['install /migration.json']);
  expect(faults[0].message).toMatch(/^In the update/);
});

test('a file that was changed after the worker was built gets a warning', async () => {
  const site = await makers.Switchyard({ 'index.html': page('Home') });
  writeFileSync(join(site, 'index.html'), page('Home, edited'));
  const { faults, warnings } = await check({ site });
  expect([faults, summary(warnings)]).toEqual([[], ['mismatch /index.html']]);
  expect(warnings[0].fix).toContain('Build the worker last');
});
