import { cp } from 'node:fs/promises';
import { build, transformSync } from 'esbuild';
import { inEachBrowser } from '../rig';
import { browserPackages as packages, checkout, slow, useProject } from './project';
import { expectToServeOffline, install, logged, worker, workerBody } from './site';

jest.setTimeout(slow);

const bundlers = ['esbuild', 'rollup', 'webpack', 'vite'];
/** Rollup reads no CommonJS without a further plugin. */
const readsCommonJS = (bundler) => bundler !== 'rollup';

const project = useProject();
const built = {};

const nothing = 'self.done = true;';
const eachPackage = (line) => packages.map(line).join('\n') + nothing;

beforeAll(async () => {
  const entries = {
    worker,
    nothing,
    unused: eachPackage((name) => `import * as ${name} from '@switchyard/${name}';`),
    // Copies outside the packages, where `sideEffects: false` cannot hide work at import time.
    unflagged: eachPackage((name) => `import './copies/${name}/index.js';`),
    cacheFirst: `
      import { registerRoute } from '@switchyard/routing';
      import { CacheFirst } from '@switchyard/strategies';
      registerRoute(({ request }) => request.destination === 'image', new CacheFirst());`,
    namespaces: `
      import { core, pipeline, plugins, precaching, routing, strategies } from '@switchyard/sw';
      ${workerBody}`,
  };
  for (const [name, source] of Object.entries(entries))
    await project.write({ [`${name}.js`]: source });
  for (const name of packages) {
    const dist = project.at(`node_modules/@switchyard/${name}/dist`);
    await cp(dist, project.at('copies', name), { recursive: true });
  }
  await project.write({
    'required.cjs': `module.exports = [${packages.map((name) => `require('@switchyard/${name}')`)}];`,
    'mixed.js': `${eachPackage((name) => `import * as ${name} from '@switchyard/${name}';`)}
      import required from './required.cjs';
      self.isOneCopy = [${packages}].map((imported, index) =>
        Object.keys(imported).every((key) => imported[key] === required[index][key]));`,
  });

  for (const bundler of bundlers) {
    built[bundler] = await project.bundle(bundler, {
      ...Object.fromEntries(Object.keys(entries).map((name) => [name, { entry: `${name}.js` }])),
      development: { entry: 'worker.js', development: true },
      ...(readsCommonJS(bundler) && {
        mixed: { entry: 'mixed.js' },
        mixedDevelopment: { entry: 'mixed.js', development: true },
      }),
    });
  }
});

/** Five words in a row, other than the code `let each of await list`. */
const sentence = /\b(?!(let|const) \w+ of )[a-z]+( [a-z]+){4}/i;
const withoutComments = (code) => transformSync(code, { minifyWhitespace: true }).code;
const strategiesIn = (code) => code.match(/_handle\([\w$]+,[\w$]+\)\{/g).length;

describe.each(bundlers)('%s', (bundler) => {
  test.each(['unused', 'unflagged'])('%s imports of every package add nothing', (name) => {
    expect(built[bundler][name]).toBe(built[bundler].nothing);
  });

  test('a CacheFirst worker holds no other strategy, path-to-regexp or IndexedDB', () => {
    const [small, full] = [built[bundler].cacheFirst, built[bundler].worker].map(withoutComments);
    expect(strategiesIn(small)).toBe(1);
    expect(strategiesIn(full)).toBeGreaterThan(1);
    for (const mark of ['Missing parameter name', 'indexedDB']) {
      expect(full).toContain(mark);
      expect(small).not.toContain(mark);
    }
  });

  test('only the development build has message texts', () => {
    expect(withoutComments(built[bundler].cacheFirst).match(sentence)?.[0]).toBeUndefined();
    expect(built[bundler].worker).not.toContain('[switchyard]');
    expect(withoutComments(built[bundler].development)).toMatch(sentence);
  });
});

test.each(bundlers.filter(readsCommonJS))('%s gives import and require one copy', (bundler) => {
  for (const code of [built[bundler].mixed, built[bundler].mixedDevelopment]) {
    const self = {};
    new Function('self', code)(self);
    expect(self.isOneCopy).toEqual(packages.map(() => true));
  }
});

test('a file inside the checkout is bundled with the built packages, not their sources', async () => {
  const { metafile } = await build({
    entryPoints: ['examples/worker/sw.ts'],
    absWorkingDir: checkout,
    bundle: true,
    write: false,
    metafile: true,
  });
  const ours = Object.keys(metafile.inputs).filter((path) => path.startsWith('packages/'));
  expect(ours).toContain('packages/core/dist/index.js');
  expect(ours.filter((path) => !path.includes('/dist/'))).toEqual([]);
});

inEachBrowser(({ open }) => {
  async function logsOfServingOffline(code) {
    const site = await open();
    await install(site, code);
    await expectToServeOffline(site);
    return logged(site);
  }

  test.each(bundlers)('a production build by %s serves offline in silence', async (bundler) => {
    expect(await logsOfServingOffline(built[bundler].worker)).toEqual([]);
  });

  test.each(bundlers)('a development build by %s serves offline and logs', async (bundler) => {
    expect(await logsOfServingOffline(built[bundler].development)).toContainEqual(
      expect.stringMatching(/^\[switchyard\] GET .*\/img\/a$/),
    );
  });

  test('the namespaces of @switchyard/sw can be bundled too', async () => {
    expect(await logsOfServingOffline(built.rollup.namespaces)).toEqual([]);
  });
});
