// What the command makes of Next.js's manifests. The long tests beside this one use real builds.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSite } from '../../packages/build/src/command/buildSite';
import { recognize } from '../../packages/build/src/frameworks/recognize';
import { tempFolder } from '../build/tempFolder';

const asText = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, content]) => [
      name,
      typeof content === 'string' ? content : JSON.stringify(content),
    ]),
  );

/** A `.next` folder with these prerendered App Router `routes`, each with what its entry adds. */
function serverBuild({ routes = { '/': {} }, config, version = '16.5.3', rules = {}, files }) {
  const stemOf = (route) => (route === '/' ? '/index' : route);
  const entries = Object.entries(routes).map(([route, entry]) => [
    route,
    {
      initialRevalidateSeconds: false,
      srcRoute: route,
      dataRoute: `${stemOf(route)}.rsc`,
      ...entry,
    },
  ]);
  const rendered = Object.keys(routes).flatMap((route) =>
    ['html', 'rsc'].map((type) => [`.next/server/app${stemOf(route)}.${type}`, `${route} ${type}`]),
  );
  const root = tempFolder(
    asText({
      '.next/BUILD_ID': 'ID',
      '.next/diagnostics/framework.json': { version },
      '.next/required-server-files.json': { config },
      '.next/routes-manifest.json': rules,
      '.next/prerender-manifest.json': { routes: Object.fromEntries(entries) },
      '.next/static/chunks/a.js': '',
      '.next/server/app/page.js': 'secret',
      ...Object.fromEntries(rendered),
      ...files,
    }),
  );
  return join(root, '.next');
}

function urlsOf(folder) {
  const { files, urlOf } = recognize(folder);
  return [...files.keys()].map(urlOf).sort();
}

const pagesOf = (options) => urlsOf(serverBuild(options)).filter((url) => !/_next|_rsc/.test(url));
const each = (...routes) => Object.fromEntries(routes.map((route) => [route, {}]));
const guarding = (regexp) => ({
  '.next/server/middleware-manifest.json': { middleware: { '/': { matchers: [{ regexp }] } } },
});

test('the worker goes into public/, and lists no file of the server', async () => {
  const folder = serverBuild({ routes: each('/', '/café'), files: { 'public/a.png': '' } });
  for (const run of ['first', 'with its own worker in public/']) {
    const report = await buildSite(folder, {});
    expect([run, report.count, report.warnings]).toEqual([run, 6, []]);
    expect(report.filePaths).toEqual([join(folder, '../public/sw.js')]);
    expect(readFileSync(report.filePaths[0], 'utf8')).toContain('"/caf%C3%A9?_rsc="');
  }
});

test('URLs follow basePath, trailingSlash, assetPrefix and the deployment id', () => {
  const config = {
    basePath: '/shop',
    trailingSlash: true,
    assetPrefix: '/cdn',
    deploymentId: 'd1',
  };
  expect(urlsOf(serverBuild({ routes: each('/', '/a'), config }))).toEqual([
    '/cdn/_next/static/chunks/a.js',
    '/shop/',
    '/shop/?_rsc=&dpl=d1',
    '/shop/a/',
    '/shop/a/?_rsc=&dpl=d1',
  ]);
});

test('files under the build id are not taken as hashed, since that id may repeat', () => {
  const { isHashed } = recognize(serverBuild({}));
  expect(
    ['chunks/a.js', 'ID/_buildManifest.js'].map((file) => isHashed(`_next/static/${file}`)),
  ).toEqual([true, false]);
});

test('a page that the server may answer otherwise is not precached', () => {
  const routes = {
    ...each('/plain', '/tagged', '/partial', '/gone', '/guarded', '/moved', '/rewritten', '/late'),
    '/timed': { initialRevalidateSeconds: 60 },
    '/late/1': { srcRoute: '/late/[id]' },
  };
  const rules = {
    redirects: [{ regex: '^/moved$' }, { regex: '.*', internal: true }],
    rewrites: { beforeFiles: [{ regex: '^/rewritten$' }], afterFiles: [{ regex: '^/late' }] },
  };
  const files = {
    ...guarding('^/guarded'),
    '.next/server/app/plain.meta': { headers: { 'x-next-cache-tags': '_N_T_/layout' } },
    '.next/server/app/tagged.meta': { headers: { 'x-next-cache-tags': '_N_T_/layout,posts' } },
    '.next/server/app/partial.meta': { postponed: 'state' },
    '.next/server/app/gone.meta': { status: 404 },
    'public/guarded/report.pdf': '',
  };
  expect(pagesOf({ routes, rules, files })).toEqual(['/late', '/plain']);
  expect(pagesOf({ config: { i18n: {} } })).toEqual([]);
});

test.each([
  ['(0,c.revalidatePath)("/a")', ['/', '/a/1', '/b']],
  ['(0,c.revalidatePath)("/")', ['/a', '/a/1', '/b']],
  ['(0,c.revalidatePath)(`/a/${e}`)', ['/', '/b']],
  ['(0,c.revalidatePath)("/a/[id]","page")', ['/', '/b']],
  ['(0,c.revalidatePath)("/(shop)/a","layout")', []],
  ['(0,c.revalidatePath)(e)', []],
  ['function revalidatePath(e){}; await t.revalidate(e)', ['/', '/a', '/a/1', '/b']],
])('with %s in the server, it precaches %j', (code, pages) => {
  const files = { '.next/server/chunks/1.js': code };
  expect(pagesOf({ routes: each('/', '/a', '/a/1', '/b'), files })).toEqual(pages);
});

test("res.revalidate keeps the Pages Router's pages out, and Next.js's own calls do not", () => {
  const withCode = (code) => ({
    routes: { '/a': { dataRoute: '/_next/data/ID/a.json' } },
    files: { '.next/server/pages/a.html': '', '.next/server/pages/api/hook.js': code },
  });
  expect(pagesOf(withCode('await t.revalidate(e.query.path)'))).toEqual([]);
  expect(pagesOf(withCode('await this.revalidate(a,b,c,!1)'))).toEqual(['/a']);
});

test('middleware for every route leaves the offline page, and only where it is named', async () => {
  const folder = serverBuild({ routes: each('/', '/offline'), files: guarding('.*') });
  const urls = async (flags) => (await buildSite(folder, flags)).largest.map(({ url }) => url);
  expect(await urls({})).toEqual(['/_next/static/chunks/a.js']);
  expect(await urls({ 'offline-page': '/offline' })).toContain('/offline');
  expect(recognize(folder).warnings).toEqual([expect.stringContaining('No page is precached')]);
});

test("a page in public/ never stands in for a route of the app's", () => {
  const files = {
    '.next/app-path-routes-manifest.json': { '/account/page': '/account' },
    'public/account.html': '',
    'public/terms.html': '',
  };
  expect(pagesOf({ routes: {}, files })).toEqual(['/terms.html']);
});

test.each([
  [{ version: '14.2.0' }, /this is 14\.2\.0/],
  [{ version: '17.0.0' }, /this is 17\.0\.0/],
  [{ version: '16.6.0-canary.1' }, /canary/],
  [{ config: { cacheComponents: true } }, /Cache Components/],
])('%j gets a warning, and pages without payloads', (options, warning) => {
  const folder = serverBuild(options);
  expect(recognize(folder).warnings).toEqual([expect.stringMatching(warning)]);
  expect(urlsOf(folder)).toEqual(['/', '/_next/static/chunks/a.js']);
});

test('a basePath with no trailing slash needs a wider scope', () => {
  const framework = recognize(serverBuild({ config: { basePath: '/shop' } }));
  expect(framework.warnings).toEqual([expect.stringContaining('Service-Worker-Allowed')]);
  expect(framework.howToRegister("register('/shop/sw.js')").join()).toContain(
    "{ scope: '/shop' })",
  );
});

test('a folder that is not the site is refused', () => {
  expect(() => recognize(serverBuild({ config: { output: 'export' } }))).toThrow(/build out/);
  const development = tempFolder({ 'dev/build-manifest.json': '{}', 'dev/server/a.js': '' });
  expect(() => recognize(development)).toThrow(/next dev/);
  const damaged = serverBuild({ files: { '.next/prerender-manifest.json': '{"rou' } });
  expect(() => recognize(damaged)).toThrow(/prerender-manifest.json is not JSON/);
});

test.each([
  ['16.5.3', ['a.txt']],
  ['17.0.0', []],
])('an export of %s is known by its code, and has the payloads %j', async (version, payloads) => {
  const root = tempFolder({
    '_next/static/chunks/main.js': `window.next={version:"${version}",appDir:!0}`,
    '_next/static/chunks/old.js': '',
    'a.html': '',
    'a.txt': '',
    'a/__next._tree.txt': '',
    'note.txt': 'note',
    'index.html': '<script src="/_next/static/chunks/old.js" noModule=""></script>',
  });
  const report = await buildSite(root, {});
  expect(report.framework).toBe(`Next.js ${version} (export)`);
  expect(report.leftOut.map(({ path }) => path).sort()).toEqual(
    ['_next/static/chunks/old.js', 'a.txt', 'a/__next._tree.txt'].filter(
      (file) => !payloads.includes(file),
    ),
  );
});
