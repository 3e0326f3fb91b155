// What every Next.js app must do, whatever its version and configuration.
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { waitForUpdate } from '../../packages/check/src/waitForWorker';
import { findEngines } from '../../scripts/lib/engines.js';
import { once } from '../distribution/once';
import { slow } from '../distribution/project';
import { switchyard } from '../frameworks/app';
import { bundle } from '../rig/bundle';
import { launchPuppeteer } from '../rig/puppeteerBrowser';
import { until } from '../rig/until';
import { buildApp, installNext, outputOf, startServer, versions } from './app';
import { Visitor } from './Visitor';

const staticPages = {
  '/about': 'About',
  '/posts/unlinked': 'Post unlinked',
  '/search?q=trains': 'Search for trains',
  '/posts/caf%C3%A9': 'Post café',
  '/': 'Home',
};

/** SWITCHYARD_NEXT_BUILDS names a folder that keeps installs and builds from one run to the next. */
async function projectFor(major) {
  const kept = process.env.SWITCHYARD_NEXT_BUILDS;
  const path = kept
    ? join(kept, `v${major}`)
    : await once(`next-${major}`, (folder) => installNext(folder, major));
  return installNext(path, major);
}

/** Builds the `editions` of an app, each with its worker, and serves them. */
export function useNextApp(name, { major, config, flags, editions = ['first', 'second'] }) {
  jest.setTimeout(slow);
  const isExport = config.output === 'export';
  const servers = [];
  const visitors = [];
  const app = { major, config, isExport, releases: {} };
  let browser;
  let copies = 0;

  /** Writes the worker for a copy of a release, and gives the folder or origin that serves it. */
  app.release = async (edition, ...args) => {
    const built = app.releases[edition].built;
    const path = `${built.path}-copy-${copies++}`;
    await built.run('rm', ['-rf', path]);
    const filter = (source) => !source.includes('.next/cache');
    await cp(built.path, path, { recursive: true, filter, verbatimSymlinks: true });
    const copy = { path, at: (...parts) => join(path, ...parts) };
    const flags = ['--offline-page', '/offline', '--verify', 'strict', ...args];
    const report = await switchyard(path, 'build', outputOf(copy, config), ...flags);
    if (report.error) throw new Error(JSON.stringify(report.error));
    if (isExport) return { report, site: outputOf(copy, config) };
    servers.push(await startServer(copy));
    return { report, site: servers.at(-1).origin };
  };

  app.visitor = async (site = app.releases.first.site) => {
    visitors.push(await Visitor.of(browser, site, config));
    return visitors.at(-1);
  };

  beforeAll(async () => {
    const project = await projectFor(major);
    for (const edition of editions) {
      const own = { ...config, ...(config.deploymentId && { deploymentId: `dpl-${edition}` }) };
      const settings = { major, edition, config: own, flags };
      app.releases[edition] = { built: await buildApp(project, `${name}-${edition}`, settings) };
      Object.assign(app.releases[edition], await app.release(edition));
    }
    const engine = findEngines().find(({ name }) => name === 'chromium');
    if (!engine) throw new Error('These tests need Chromium: install it, or set CHROMIUM_BIN.');
    app.chromium = await launchPuppeteer(engine, { lean: true });
    browser = (await app.chromium.newTab()).page.browser();
  }, slow);
  afterEach(() => Promise.all(visitors.splice(0).map((visitor) => visitor.leave())));
  afterAll(() => Promise.all([app.chromium?.close(), ...servers.map((server) => server.stop())]));
  return app;
}

async function expectToPass({ config, isExport, releases }, edition, ...args) {
  const { basePath = '', trailingSlash } = config;
  const home = basePath + (trailingSlash ? '/' : '');
  const address = (name) => releases[name].site + (isExport ? '' : home);
  const from = edition === 'second' ? ['--from', address('first')] : [];
  const base = isExport ? ['--base', `${basePath}/`] : [];
  const report = await switchyard('.', 'check', address(edition), ...base, ...from, ...args);
  expect(report).toMatchObject({ ok: true, faults: [] });
  const outcomes = Object.fromEntries(
    report.pages.map(({ url, load, click }) => [
      new URL(url, report.url).pathname.slice(basePath.length).replace(/(.)\/$/, '$1'),
      [load, click],
    ]),
  );
  for (const path of ['/about', '/posts/first', '/search'])
    expect([path, ...outcomes[path]]).toEqual([path, 'passed', 'passed']);
  expect(outcomes['/legacy/one'][0]).toBe('passed');
  return { ...report, outcomes };
}

export function testStaticRoutes(app) {
  test('is recognised, and needs no warning', () => {
    const mode = app.isExport ? 'export' : 'server';
    expect(app.releases.first.report).toMatchObject({
      framework: `Next.js ${versions[app.major]} (${mode})`,
      warnings: [],
    });
  });

  test('passes the check', async () => {
    const { outcomes } = await expectToPass(app, 'first', ...(app.isExport ? ['--unvisited'] : []));
    if (!app.isExport) expect(outcomes['/account']).toEqual(['passed', 'reloaded']);
  });

  test('after one visit to any page, static routes open offline by a link and by URL', async () => {
    const visitor = await app.visitor();
    await visitor.arrive('/posts/first');
    await visitor.goOffline();
    // A new page has prefetched nothing from the server.
    expect(await visitor.open('/posts/first?from=mail')).toBe('Post first');
    for (const [link, heading] of Object.entries(staticPages))
      expect(await visitor.click(link)).toEqual({
        heading,
        isSoft: true,
        url: visitor.urlOf(link),
      });
    // Next.js loads the whole page between its two routers.
    expect(await visitor.click('/legacy/plain')).toMatchObject({ heading: 'Legacy plain' });
    expect(await visitor.click('/legacy/two')).toMatchObject({
      heading: 'Legacy two',
      isSoft: true,
    });
    for (const [link, heading] of Object.entries(staticPages))
      expect(await visitor.open(link)).toBe(heading);
    const note = `fetch('${app.config.basePath ?? ''}/note.txt').then((answer) => answer.text())`;
    expect(await visitor.read(note)).toBe('A note of the first edition');
    expect(await visitor.open('/no/such/page')).toBe('No connection');
  });
}

export function testBudget(app) {
  test('under a budget, a page that was clicked is stored and another is not', async () => {
    const refusal = await app.release('first', '--budget', '1kB').then(() => '', String);
    const least = Number(/come to ([\d.]+) kB/.exec(refusal)[1]);
    const visitor = await app.visitor(
      (await app.release('first', '--budget', `${least + 1}kB`)).site,
    );
    await visitor.arrive('/');
    expect((await visitor.stored('precache')).join()).not.toContain('/posts/unlinked');
    expect(await visitor.click('/posts/unlinked')).toMatchObject({
      heading: 'Post unlinked',
      isSoft: true,
    });
    await until(
      async () =>
        (await visitor.stored('precache')).filter((url) => url.includes('/unlinked')).length >= 2,
    );
    await visitor.goOffline();
    expect(await visitor.open('/posts/unlinked')).toBe('Post unlinked');
    await visitor.open('/');
    expect(await visitor.click('/posts/unlinked')).toMatchObject({
      heading: 'Post unlinked',
      isSoft: true,
    });
    expect(await visitor.open('/legacy/plain')).toBe('No connection');
  });
}

export function testDeploy(app) {
  test('passes the check from the first release', async () => {
    // The check opens each page several times, so one page stands for its kind.
    const alike = ['/posts/caf', '/legacy/plain', '/legacy/two', '/members', '/news', '/items'];
    const flags = alike.flatMap((path) => ['--ignore', `*${path}*`]);
    expect((await expectToPass(app, 'second', ...flags)).bytes.update).toBeGreaterThan(0);
  });

  test("an open tab keeps its own release's payloads and code after a deploy", async () => {
    const visitor = await app.visitor();
    await visitor.arrive('/posts/first');
    await visitor.site.deploy(app.releases.second.site);
    expect(await waitForUpdate(visitor.page, { timeoutSeconds: 90 })).toBe(true);
    await visitor.page.evaluate(`new Promise(async (resolve) => {
      navigator.serviceWorker.oncontrollerchange = () => resolve();
      (await navigator.serviceWorker.ready).waiting.postMessage({ type: 'SKIP_WAITING' });
    })`);
    await visitor.goOffline();
    const editions = async () => [await visitor.text('#data'), await visitor.text('#code')];
    // No link leads to this one, so it cannot have been prefetched.
    expect(await visitor.click('/posts/unlinked')).toMatchObject({ isSoft: true });
    expect(await visitor.click('/about')).toMatchObject({ isSoft: true });
    expect(await editions()).toEqual(['first', 'first']);
    await visitor.open('/');
    expect(await visitor.click('/about')).toMatchObject({ isSoft: true });
    expect(await editions()).toEqual(['second', 'second']);
  });
}

export function testServer(app) {
  const isImageShown = `(({ complete, naturalWidth }) => complete && naturalWidth > 0)(document.querySelector('img'))`;

  test('a dynamic route shows offline what was visited with the same query, and else the offline page', async () => {
    const visitor = await app.visitor();
    await visitor.arrive('/account?tab=first');
    for (const link of ['/account?tab=orders', '/items/7'])
      expect(await visitor.click(link)).toMatchObject({ isSoft: true });
    await visitor.untilStored('next-images', 'picture.png');
    for (const link of ['/news', '/members', '/legacy/live?n=1', '/legacy/live?n=2'])
      await visitor.click(link);
    for (const text of ['tab=orders', '/items/7', '/news', '/members', 'n=1', 'n=2'])
      await visitor.untilStored('next-pages', text);

    await visitor.goOffline();
    expect(await visitor.open('/account?tab=first')).toBe('The first of nobody');
    const visited = {
      '/account?tab=orders': 'The orders of nobody',
      '/news': 'News',
      '/members': 'Members only',
      '/legacy/live?n=1': 'Live 1',
      '/legacy/live?n=2': 'Live 2',
      '/items/7': 'Item 7',
    };
    for (const [link, heading] of Object.entries(visited))
      expect(await visitor.click(link)).toMatchObject({ heading, url: visitor.urlOf(link) });
    await until(() => visitor.read(isImageShown), 'the image');
    for (const link of ['/account?tab=bills', '/items/8']) {
      await visitor.open('/');
      expect(await visitor.click(link)).toMatchObject({
        heading: 'No connection',
        url: visitor.urlOf(link),
      });
    }
    expect(await visitor.click('/about')).toMatchObject({ heading: 'About' });
  });

  test('online, the server decides: middleware, redirects, revalidation, actions and handlers', async () => {
    const visitor = await app.visitor();
    await visitor.arrive('/');
    expect(await visitor.click('/moved')).toMatchObject({
      heading: 'About',
      url: visitor.urlOf('/about'),
    });
    expect(await visitor.open('/members')).toBe('Members only');
    await visitor.untilStored('next-pages', '/members');

    const timeOn = async (link) => (await visitor.open(link)) && visitor.text('#time');
    const [news, stock] = [await timeOn('/news'), await timeOn('/stock')];
    await visitor.open('/form');
    await visitor.page.evaluate(`document.querySelector('#send').click()`);
    await until(async () => (await visitor.text('h1')) === 'Sent', 'the action');
    await until(async () => (await timeOn('/stock')) !== stock, 'revalidatePath');
    await until(async () => (await timeOn('/news')) !== news, 'revalidation');

    await visitor.page.goto(visitor.urlOf('/api/time'));
    await visitor.setCookie('banned');
    expect(await visitor.open('/members')).toBe('About');
    await until(
      async () => !(await visitor.stored('next-pages')).join().includes('/members'),
      'its copy to go',
    );
    await visitor.goOffline();
    expect(await visitor.open('/members')).toBe('No connection');
    expect(await visitor.open('/api/time')).toBe('No connection');
  });

  test("after setUser, one user's page is not shown to the next", async () => {
    const visitor = await app.visitor();
    const script = await bundle(
      `import { setUser } from '@switchyard/window'; self.setUser = setUser;`,
    );
    const signIn = async (user) => {
      await visitor.setCookie(user);
      await visitor.page.evaluate(`${script}; setUser('${user}')`);
    };
    await visitor.arrive('/');
    await signIn('ada');
    expect((await visitor.click('/account?tab=orders')).heading).toBe('The orders of ada');
    await visitor.untilStored('next-pages', 'tab=orders');
    await visitor.goOffline();
    await signIn('ben');
    expect(await visitor.open('/account?tab=orders')).toBe('No connection');
    await signIn('ada');
    expect(await visitor.open('/account?tab=orders')).toBe('The orders of ada');
  });
}

export function testServerDeploy(app) {
  test('a static page with a Server Action works after a deploy, and opens offline', async () => {
    const visitor = await app.visitor();
    await visitor.arrive('/');
    await visitor.site.deploy(app.releases.second.site);
    await visitor.open('/form');
    await visitor.page.evaluate(`document.querySelector('#send').click()`);
    await until(async () => (await visitor.text('h1')) === 'Sent', 'the action');
    expect(await visitor.edition()).toBe('second');
    await visitor.goOffline();
    expect(await visitor.open('/form')).toBe('Not sent');
  });

  test("a page that the next release rendered gets that release's payloads and files", async () => {
    const visitor = await app.visitor();
    await visitor.arrive('/');
    await visitor.site.deploy(app.releases.second.site);
    expect(await visitor.click('/items/8')).toMatchObject({ heading: 'Item 8', isSoft: false });
    expect(await visitor.edition()).toBe('second');
    expect(await visitor.click('/about')).toMatchObject({ isSoft: true });
    expect([await visitor.text('#data'), await visitor.text('#code')]).toEqual([
      'second',
      'second',
    ]);
    const note = `fetch('${app.config.basePath ?? ''}/note.txt').then((answer) => answer.text())`;
    expect(await visitor.read(note)).toBe('A note of the second edition');
  });
}
