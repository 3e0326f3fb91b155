import { existsSync, readdirSync } from 'node:fs';
import { cp, mkdir, rename } from 'node:fs/promises';
import { basename } from 'node:path';
import { installed, slow, useProject } from '../distribution/project';
import { install } from '../distribution/site';
import { inEachBrowser } from '../rig';
import { workboxMark } from './serve';

jest.setTimeout(slow);

const bundlers = ['esbuild', 'rollup', 'webpack', 'vite'];
const project = useProject();
const built = {};

const worker = `
  import { setCacheNameDetails, _private } from 'workbox-core';
  import { cacheNames } from 'workbox-core/_private/cacheNames.js';
  import { Deferred, getFriendlyURL, logger, WorkboxError } from 'workbox-core/_private';
  import 'workbox-core/_version.js';
  import { ExpirationPlugin } from 'workbox-expiration/ExpirationPlugin.mjs';
  import { precacheAndRoute } from 'workbox-precaching/precacheAndRoute';
  import { getOrCreatePrecacheController } from 'workbox-precaching/utils/getOrCreatePrecacheController';
  import { registerRoute } from 'workbox-routing/registerRoute.js';
  import { getOrCreateDefaultRouter } from 'workbox-routing/utils/getOrCreateDefaultRouter.js';
  import { CacheFirst } from 'workbox-strategies';
  import { cacheOkAndOpaquePlugin } from 'workbox-strategies/plugins/cacheOkAndOpaquePlugin.js';

  setCacheNameDetails({ prefix: 'site', suffix: '' });
  precacheAndRoute([{ url: '/shell', revision: '1' }]);
  const plugins = [cacheOkAndOpaquePlugin, new ExpirationPlugin({ maxEntries: 5 })];
  registerRoute(/image/, new CacheFirst({ plugins }));
  registerRoute(/facts/, async ({ request }) => {
    const facts = new Deferred();
    logger.log('facts');
    facts.resolve([
      cacheNames.getRuntimeName(),
      _private.cacheNames.getPrefix(),
      getFriendlyURL(request.url),
      new WorkboxError('no-response', {}).name,
      getOrCreateDefaultRouter().routes.get('GET').length,
      getOrCreatePrecacheController().getCachedURLs().map(getFriendlyURL),
    ]);
    return new Response(JSON.stringify(await facts.promise));
  });`;

/** An import of every module that a Workbox package exports from its index, by its deep name. */
function everyPublicModule() {
  const names =
    `background-sync broadcast-update cacheable-response core expiration navigation-preload
    precaching range-requests recipes routing strategies streams`.split(/\s+/);
  const absent = /^(index|types|_.*|QueueStore|StorableRequest)\.js$/;
  const modules = names.flatMap((name) =>
    readdirSync(installed(`workbox-${name}`))
      .filter((file) => file.endsWith('.js') && !absent.test(file))
      .map((file) => `workbox-${name}/${file}`),
  );
  const hidden = readdirSync(installed('workbox-core/_private'))
    .filter((file) => file.endsWith('.js'))
    .map((file) => `workbox-core/_private/${file}`);
  return [...modules, ...hidden, 'workbox-window/Workbox.js', 'workbox-window/messageSW.js']
    .map(
      (path, n) =>
        `import { ${basename(path, '.js')} as m${n} } from '${path}'; self.m${n} = m${n};`,
    )
    .join('\n');
}

beforeAll(async () => {
  await project.addFromCheckout(['workbox-google-analytics']);
  await project.write({
    'worker.js': worker,
    'unknown.js': `import { QueueDb } from 'workbox-background-sync/lib/QueueDb.js'; self.db = QueueDb;`,
    'all.js': everyPublicModule(),
    'analytics.js': `import { initialize } from 'workbox-google-analytics'; initialize();`,
  });
  // As a strict package manager has it: the worker packages can be found from ours alone.
  await mkdir(project.at('node_modules/@switchyard/build/node_modules/@switchyard'), {
    recursive: true,
  });
  for (const name of readdirSync(project.at('node_modules/@switchyard'))) {
    if (name === 'build') continue;
    const inside = `node_modules/@switchyard/build/node_modules/@switchyard/${name}`;
    await rename(project.at('node_modules/@switchyard', name), project.at(inside));
  }
  // And the project has a second core of its own, which a worker in mid-move imports.
  await cp(
    project.at('node_modules/@switchyard/build/node_modules/@switchyard/core'),
    project.at('node_modules/@switchyard/core'),
    { recursive: true },
  );
  await project.write({
    'mixed.js': `
      import { cacheNames as theirs } from 'workbox-core';
      import { cacheNames as ours } from '@switchyard/core';
      import { cacheNames as serwists } from 'serwist';
      self.isOneCopy = theirs === ours && serwists === ours;`,
  });

  const job = (entry, more) => ({ entry, plugin: true, ...more });
  for (const bundler of bundlers) {
    built[bundler] = await project.bundle(bundler, {
      worker: job('worker.js'),
      development: job('worker.js', { development: true }),
      mixed: job('mixed.js'),
      unknown: job('unknown.js', { fails: true }),
      ...(bundler === 'esbuild' && { all: job('all.js'), analytics: job('analytics.js') }),
    });
  }
});

describe.each(bundlers)('%s', (bundler) => {
  test('the worker holds no Workbox, and logs only in development', () => {
    expect(existsSync(project.at('node_modules/workbox-core'))).toBe(false);
    expect(built[bundler].worker).not.toMatch(workboxMark);
    expect(built[bundler].worker).not.toContain('[switchyard]');
    expect(built[bundler].development).toContain('[switchyard]');
  });

  test('it holds nothing that it does not import', () => {
    expect(built[bundler].worker).not.toContain('duplicate-queue-name');
    expect(built.esbuild.all).toContain('duplicate-queue-name');
  });

  test("imports by Workbox's name, Serwist's and ours give one copy", () => {
    const self = {};
    new Function('self', built[bundler].mixed)(self);
    expect(self.isOneCopy).toBe(true);
  });

  test('an import with no counterpart is an error that names it and the fix', () => {
    expect(built[bundler].unknown).toMatch(
      /"workbox-background-sync\/lib\/QueueDb.js" .* no counterpart .* Import from "workbox-background-sync"/,
    );
  });
});

inEachBrowser(
  ({ open }) => {
    test.each(bundlers)(
      'a worker with deep imports, built by %s, serves offline',
      async (bundler) => {
        const site = await open();
        await install(site, built[bundler].worker);
        expect(await site.text('/image')).toBe('/image 1');
        await site.idle();
        site.down();
        expect(await site.text('/image')).toBe('/image 1');
        expect(await site.navigate('/shell')).toBe('/shell 1');
        expect(JSON.parse(await site.text('/facts?a'))).toEqual([
          'site-runtime',
          'site',
          '/facts?a',
          'no-response',
          3,
          ['/shell'],
        ]);
      },
    );

    test('a package made of deep imports, workbox-google-analytics, starts', async () => {
      const site = await open();
      await install(site, built.esbuild.analytics);
      expect(await site.inWorker(() => rig.errors)).toEqual([]);
    });

    test("the stand-ins for Workbox's private helpers behave as they do", async () => {
      const site = await open();
      const all = `import * as all from 'workbox-core/_private.js'; self.all = all;`;
      await project.write({ 'private.js': all });
      const { ours } = await project.bundle('esbuild', {
        ours: { entry: 'private.js', plugin: true },
      });
      await install(site, ours);
      const theirs = await open({ worker: all, development: true });
      const outcomes = async () => {
        const { assert, cacheMatchIgnoreParams, cacheNames, ...rest } = self.all;
        const codeOf = (check, ...args) => {
          try {
            const details = { moduleName: 'm', className: 'c', funcName: 'f', paramName: 'p' };
            assert[check](...args, details);
            return 'passed';
          } catch (error) {
            return error instanceof rest.WorkboxError ? error.name : 'threw';
          }
        };
        const cache = await caches.open('test');
        await cache.put('/a?v=1&x=1', new Response('found'));
        const find = async (url) =>
          (await cacheMatchIgnoreParams(cache, new Request(url), ['v']))?.text() ?? null;
        cacheNames.updateDetails({ prefix: 'p', suffix: 's' });
        return [
          Object.keys(self.all).sort(),
          [codeOf('isType', 1, 'string'), codeOf('isType', 1, 'number'), codeOf('isArray', 1)],
          [codeOf('hasMethod', {}, 'go'), codeOf('isInstance', 1, URL), codeOf('isOneOf', 1, [2])],
          [await find('/a?v=2&x=1'), await find('/a?v=2&x=2'), await find('/a?x=1')],
          [
            cacheNames.getPrecacheName(),
            cacheNames.getGoogleAnalyticsName('own'),
            cacheNames.getSuffix(),
          ],
          [rest.getFriendlyURL('b?c'), rest.getFriendlyURL('https://example.com/b')],
          await rest.waitUntil(rig.event, () => rest.timeout(1).then(() => 'waited')),
          (await rest.resultingClientExists(rig.event.source.id)).type,
        ];
      };
      expect(await site.inWorker(outcomes)).toEqual(await theirs.inWorker(outcomes));
    });
  },
  { only: ['chromium'] },
);
