// How many of a real Next.js app's links work offline, and what the first visit costs, beside Serwist.
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildApp, installNext, outputOf, startServer, versions } from '../test/next/app';
import { linksOf } from '../test/next/source';
import { Visitor } from '../test/next/Visitor';
import { until } from '../test/rig/until';

export const nextColumns = [
  `Next.js ${versions[16]}`,
  'First visit, kB',
  'Links that open offline',
  'With no page load',
  'After a click on each online',
];

const SERWIST = '9.6.0';
const peers = {
  serwist: SERWIST,
  '@serwist/next': SERWIST,
  '@serwist/cli': SERWIST,
  esbuild: '0.27.0',
};

/** Building takes minutes, so the apps stay here for the next run. */
const folder = join(
  process.env.SWITCHYARD_NEXT_BUILDS ?? join(tmpdir(), 'switchyard-bench-next'),
  'v16',
);

/** Serwist's set-up for Turbopack: its provider, its default runtime caching and an offline page. */
const serwistFiles = (swDest) => ({
  'app/layout.js': `import './style.css';
import { SerwistProvider } from '@serwist/next/react';
import Nav from '../parts/Nav';
export default function Layout({ children }) {
  return <html lang="en"><head><link rel="icon" href="data:," /></head><body>
    <SerwistProvider swUrl="/sw.js"><Nav />{children}</SerwistProvider>
  </body></html>;
}`,
  'serwist.config.mjs': `import { serwist } from '@serwist/next/config';
export default await serwist({ swSrc: 'worker.js', swDest: '${swDest}' });`,
  'worker.js': `import { defaultCache } from '@serwist/next/worker';
import { Serwist } from 'serwist';
new Serwist({
  precacheEntries: self.__SW_MANIFEST,
  skipWaiting: true,
  clientsClaim: true,
  navigationPreload: true,
  runtimeCaching: defaultCache,
  fallbacks: { entries: [{ url: '/offline', matcher: ({ request }) => request.destination === 'document' }] },
}).addEventListeners();`,
});

const swDestOf = ({ output }) => (output === 'export' ? 'out/sw.js' : 'public/sw.js');
const settingsOf = (config) => ({ major: 16, edition: 'first', config });

/** Each builds the app with its worker. */
const contenders = {
  async 'no worker'(project, name, config) {
    const app = await buildApp(project, `${name}-bench`, settingsOf(config));
    rmSync(app.at(swDestOf(config)), { force: true });
    return app;
  },
  async Switchyard(project, name, config) {
    const app = await buildApp(project, `${name}-bench`, settingsOf(config));
    const command = resolve('packages/build/bin/switchyard.js');
    await app.node([command, 'build', outputOf(app, config), '--offline-page', '/offline']);
    return app;
  },
  async [`Serwist ${SERWIST}`](project, name, config) {
    const files = serwistFiles(swDestOf(config));
    const app = await buildApp(project, `${name}-serwist`, {
      ...settingsOf(config),
      registers: false,
      files,
    });
    const env = { NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' };
    await app.run(project.at('node_modules/.bin/serwist'), ['build', 'serwist.config.mjs'], env);
    return app;
  },
};

/** Clicks each link on the home page. One that leads nowhere gives no heading. */
async function clickEach(visitor, links, untilQuiet) {
  const outcomes = [];
  for (const link of links) {
    await visitor.open('/');
    await untilQuiet();
    const outcome = await visitor.click(link, 10).catch(() => ({}));
    await untilQuiet();
    outcomes.push({ ...outcome, heading: await visitor.text('h1') });
  }
  return outcomes;
}

async function measure(browser, site, links, hasWorker) {
  const visitor = await Visitor.of(browser, site, {});
  const hits = [];
  visitor.site.onHit = (hit) => hits.push(hit);
  const untilQuiet = () =>
    until(() => hits.every(({ status, time }) => status !== undefined && Date.now() - time > 1500));
  const offline = async () => {
    await visitor.goOffline();
    const outcomes = await clickEach(visitor, links, () => {});
    await visitor.site.goOnline();
    return outcomes;
  };
  try {
    await (hasWorker ? visitor.arrive('/') : visitor.open('/'));
    await untilQuiet();
    const kB = Math.round(hits.reduce((sum, { bytes }) => sum + bytes, 0) / 1000);
    if (!hasWorker) return [kB, '', '', ''];
    // A worker that stores what the page prefetches gets its chance to.
    await visitor.open('/');
    await untilQuiet();
    const unvisited = await offline();
    const online = await clickEach(visitor, links, untilQuiet);
    const visited = await offline();
    const right = (outcomes) => outcomes.filter(({ heading }, n) => heading === online[n].heading);
    const soft = right(unvisited).filter(({ isSoft }) => isSoft);
    return [
      kB,
      ...[right(unvisited), soft, right(visited)].map(
        ({ length }) => `${length} of ${links.length}`,
      ),
    ];
  } finally {
    await visitor.leave();
  }
}

/** `browser` is the rig's. A row takes a minute, so each is given as it is ready. */
export async function* nextRows(browser) {
  const project = await installNext(folder, 16, peers);
  const chromium = (await browser.newTab()).page.browser();
  for (const [name, label, config] of [
    ['e16', 'Export', { output: 'export' }],
    ['s16', '`next start`', {}],
  ]) {
    const isServer = !config.output;
    const links = linksOf({ isServer }).filter((link) => link !== '/');
    for (const [contender, build] of Object.entries(contenders)) {
      const app = await build(project, name, config);
      const server = isServer ? await startServer(app) : undefined;
      try {
        const site = server?.origin ?? outputOf(app, config);
        const figures = await measure(chromium, site, links, contender !== 'no worker');
        yield [`${label}, ${contender}`, ...figures];
      } finally {
        await server?.stop();
      }
    }
  }
}
