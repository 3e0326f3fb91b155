import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { findUpdate, serve, untilActive } from '../build/serve';
import { folderAt, installed, slow, tarballs, useInstall } from '../distribution/project';
import { Guide } from '../guides/Guide';
import { inEachBrowser, until } from '../rig';
import { expectToPass } from './app';

jest.setTimeout(slow);

const project = useInstall('vite-plugin', async () => ({
  devDependencies: {
    ...(await tarballs()),
    react: '19.3.1',
    'react-dom': '19.3.1',
    vite: '8.4.4',
    'vite-7': 'npm:vite@7.3.8',
    vue: '3.5.47',
  },
}));

const guide = new Guide('vite');

const html = (script = '/main.js') =>
  `<!doctype html><html><head><link rel="icon" href="data:,"></head><body><script type="module" src="${script}"></script></body></html>`;

/** A single-page app with a router, a lazy chunk and a style. */
const singlePage = (edition) => ({
  'index.html': html(),
  'main.js': `import './style.css';
    const base = import.meta.env.BASE_URL;
    async function show() {
      const title = location.pathname.endsWith('/7') ? (await import('./post.js')).title : 'Home ${edition}';
      document.body.innerHTML = '<h1>' + title + '</h1><a href="' + base + 'posts/7">Read</a>';
    }
    addEventListener('click', (event) => {
      event.preventDefault();
      history.pushState(null, '', event.target.href);
      show();
    });
    show();`,
  'post.js': `export const title = 'Post ${edition}';`,
  'style.css': 'h1 { color: teal }',
  // Named as Vite names its own files.
  'public/assets/widget-Bx3_a9Zq.js': `// ${edition}`,
});

const processes = [];
afterEach(() => processes.splice(0).forEach((each) => each.kill()));

let apps = 0;

/** An app whose plugin has the source text `options`, and whose configuration also has `config`. */
async function appOf(vite, files, options = '', config = '') {
  const app = folderAt(project.at(`app ${++apps}`));
  await app.write({
    'vite.config.js': `import { switchyard } from '@switchyard/build/vite';
      export default { plugins: [switchyard(${options})], ${config} };`,
    ...files,
  });
  const bin = project.at('node_modules', vite, 'bin/vite.js');
  return {
    ...app,
    bin,
    // From another folder, since paths start from Vite's root.
    build: (...args) => project.node([bin, 'build', app.path, ...args], { NO_COLOR: '1' }),
  };
}

describe.each(['vite-7', 'vite'])('with %s', (vite) => {
  test('an app under a base passes the check, on a first visit and across an update', async () => {
    const options = `{ manifest: { name: 'My "app"', theme_color: '#008080' } }`;
    const app = await appOf(vite, singlePage('first'), options, `base: '/app/'`);
    await app.build('--outDir', 'first');
    await app.write(singlePage('second'));
    expect(await app.build()).toMatch(/It precaches 7 files.*\(4 with a hashed name\)/);
    expect(JSON.parse(await app.read('dist/manifest.webmanifest'))).toMatchObject({
      name: 'My "app"',
      start_url: './',
    });
    expect(await app.read('dist/index.html')).toMatch(
      /<link rel="manifest" href="\/app\/manifest.webmanifest">\s*<meta name="theme-color"/,
    );
    // The check's host has no rewrites, so only a visitor with the worker can open the deep link.
    for (const flags of [[], ['--from', 'first']]) {
      await expectToPass(app.path, ['dist', '--base', '/app/', ...flags], ['/app/posts/7']);
    }
  });

  test('only the names that the bundler has hashed count as hashed', async () => {
    const output = `{ entryFileNames: 'assets/main-Cx3_b9Zq.js', chunkFileNames: 'c/[hash:6].js',
      assetFileNames: ({ names }) => names[0].endsWith('.css') ? 'assets/s-Dx3_c9Zq.css' : 'i/[hash][extname]' }`;
    const files = {
      ...singlePage('first'),
      'style.css': 'h1 { background: url(./a.svg) }',
      'a.svg': '<svg/>',
    };
    const config = `build: { assetsInlineLimit: 0, rollupOptions: { output: ${output} } }`;
    const app = await appOf(vite, files, '{ register: false }', config);
    expect(await app.build()).toMatch(/It precaches 6 files.*\(2 with a hashed name\)/);
    expect(await app.read('dist/index.html')).not.toContain('data-worker');
  });

  test('in a build of several parts, the worker is written once, after prerendering', async () => {
    const config = `appType: 'custom',
      environments: { client: { build: { outDir: 'dist/client' } }, ssr: { build: { outDir: 'dist/server', ssr: 'post.js' } } },
      builder: { async buildApp(builder) {
        for (const name of ['client', 'ssr']) await builder.build(builder.environments[name]);
        (await import('node:fs')).writeFileSync(builder.config.root + '/dist/client/late.html', 'late');
      } }`;
    const app = await appOf(vite, singlePage('first'), '', config);
    expect((await app.build()).match(/It precaches/g)).toHaveLength(1);
    expect(await app.read('dist/client/sw.js')).toContain('late.html');
    expect(readdirSync(app.at('dist/server'))).not.toContain('sw.js');
  });
});

test('the configurations in the guide build', async () => {
  const app = await appOf('vite', { ...singlePage('first'), ...guide.files('vite.config.js') });
  await app.build();
  expect(await app.read('dist/manifest.webmanifest')).toContain('My app');
  const options = /^switchyard\((.*)\);$/s.exec(guide.block('navigateFallbackDenylist'))[1];
  const routed = await appOf('vite', singlePage('first'), options);
  await routed.build();
  expect(await routed.read('dist/sw.js')).toContain(String(/^\/auth\//));
});

test("the command's options reach the worker, and a mistake in them fails the build", async () => {
  const files = {
    ...singlePage('first'),
    'src/sw.ts': 'self.own = self.__WB_MANIFEST as unknown;',
  };
  const own = await appOf(
    'vite',
    files,
    `{ worker: 'src/sw.ts', swDest: 'own.js', globIgnores: ['**/*.css'] }`,
  );
  await own.build();
  expect(await own.read('dist/own.js')).toMatch(/self.own=\[.*index.html/);
  expect(await own.read('dist/own.js')).not.toContain('.css');
  expect(await own.read('dist/index.html')).toContain('data-worker="/own.js"');

  const wrong = await appOf('vite', files, '{ globIgnore: [] }');
  await expect(wrong.build()).rejects.toThrow('Did you mean "globIgnores"?');
});

test('a budget and groups reach the worker', async () => {
  const noise = randomBytes(100_000);
  const files = { ...singlePage('first'), 'public/large.png': noise, 'public/guide/a.txt': 'a' };
  const groups = `{ guide: { globPatterns: ['guide/**'], install: 'on-request' } }`;
  const app = await appOf('vite', files, `{ budget: '30kB', groups: ${groups} }`);
  expect(await app.build()).toContain('guide (on-request): 1 file');
  const { bytes } = await expectToPass(app.path, ['dist'], ['/posts/7']);
  expect(bytes.install).toBeLessThan(noise.length / 2);
});

test('with a CDN for a base, the pages and the worker stay on the site', async () => {
  const app = await appOf('vite', singlePage('first'), '', `base: 'https://cdn.test/v/'`);
  await app.build();
  expect(await app.read('dist/sw.js')).toMatch(/"https:\/\/cdn.test\/v\/assets\/post-/);
  expect(await app.read('dist/sw.js')).not.toContain('/v/index.html');
  expect(await app.read('dist/index.html')).toContain('data-worker="/sw.js"');
});

test('the plugin and the virtual modules have types', async () => {
  const app = folderAt(project.at('types'));
  await app.write({
    'tsconfig.json': {
      compilerOptions: {
        strict: true,
        module: 'preserve',
        noEmit: true,
        skipLibCheck: true,
        types: ['@switchyard/build/client'],
      },
    },
    'use.ts': `
      import { defineConfig } from 'vite';
      import { switchyard } from '@switchyard/build/vite';
      import { registerSW } from 'virtual:pwa-register';
      import * as react from 'virtual:pwa-register/react';
      import * as vue from 'virtual:pwa-register/vue';
      defineConfig({ plugins: [switchyard({ manifest: { name: 'a' }, killSwitch: true })] });
      // @ts-expect-error
      switchyard({ globIgnores: 1 });
      await registerSW({ onRegisteredSW: (url, registration) => registration?.update() })(true);
      react.useRegisterSW().needRefresh[1](false);
      // @ts-expect-error
      vue.useRegisterSW().needRefresh.value = 'text';`,
  });
  expect(await app.node([installed('typescript/bin/tsc')])).toBe('');
});

/** Each shows its state as text, and takes the update on a click. */
const prompts = {
  react: `import { createElement } from 'react';
    import { createRoot } from 'react-dom/client';
    import { useRegisterSW } from 'virtual:pwa-register/react';
    function Prompt() {
      const { needRefresh: [update], offlineReady: [ready], updateServiceWorker } = useRegisterSW();
      document.body.onclick = () => updateServiceWorker(true);
      return EDITION + ' ' + (update ? 'update' : ready ? 'ready' : 'idle');
    }
    createRoot(document.body.appendChild(document.createElement('p'))).render(createElement(Prompt));`,
  vue: `import { createApp } from 'vue';
    import { useRegisterSW } from 'virtual:pwa-register/vue';
    createApp({ setup() {
      const { needRefresh, offlineReady, updateServiceWorker } = useRegisterSW();
      document.body.onclick = () => updateServiceWorker();
      return () => EDITION + ' ' + (needRefresh.value ? 'update' : offlineReady.value ? 'ready' : 'idle');
    } }).mount(document.body);`,
};

/** The apps for the browser tests, each built once for all engines, into `first/` and `second/`. */
const built = new Map();
function twoReleases(name, vite, filesOf, config) {
  const build = async () => {
    const app = await appOf(vite, {}, '', config);
    for (const edition of ['first', 'second']) {
      await app.write(filesOf(edition));
      await app.build('--outDir', edition);
    }
    return app;
  };
  if (!built.has(name)) built.set(name, build());
  return built.get(name);
}

const promptApp = (form) =>
  twoReleases(form, form === 'vue' ? 'vite-7' : 'vite', (edition) => ({
    'index.html': html(),
    'main.js': prompts[form].replace('EDITION', `'${edition}'`),
  }));

inEachBrowser(({ open }) => {
  /** A page that is reloading cannot be asked. */
  const untilShown = (site, text) =>
    until(
      async () =>
        (await site.evaluate(() => document.body?.textContent).catch(String))?.includes(text),
      `the page to show "${text}"`,
      60,
    );

  async function visit(app, url = '/', options = {}) {
    const site = await open();
    serve(site, app.at('first'), options);
    await site.goto(url);
    await untilActive(site);
    return site;
  }

  test('with no options, a deep link opens offline, and one reload takes an update', async () => {
    const app = await twoReleases('default', 'vite', singlePage);
    const site = await visit(app);
    site.down();
    await site.goto('/posts/7');
    await untilShown(site, 'Post first');
    site.up();
    serve(site, app.at('second'));
    await findUpdate(site);
    await site.evaluate(() => void setTimeout(() => location.reload(), 200));
    await untilShown(site, 'Post second');
  });

  test('with a relative base, a page in a subfolder registers the worker at the top', async () => {
    const files = (edition) => ({ ...singlePage(edition), 'deep/page.html': html('../main.js') });
    const config = `base: './', build: { rollupOptions: { input: ['index.html', 'deep/page.html'].map((page) => import.meta.dirname + '/' + page) } }`;
    const app = await twoReleases('relative', 'vite', files, config);
    const site = await visit(app, '/any/deep/page.html', { base: '/any/' });
    site.down();
    await site.goto('/any/');
    await untilShown(site, 'Home first');
  });

  test.each(Object.keys(prompts))('the %s update prompt works', async (form) => {
    const app = await promptApp(form);
    expect(await app.read('first/index.html')).not.toContain('data-worker');
    const site = await visit(app);
    await untilShown(site, 'first ready');
    serve(site, app.at('second'));
    await findUpdate(site);
    await untilShown(site, 'first update');
    await site.evaluate(() => void setTimeout(() => document.body.click(), 200));
    await untilShown(site, 'second idle');
  });

  test("the guide's button appears with an update, and takes it", async () => {
    const app = await twoReleases('guide', 'vite', (edition) => ({
      'index.html': html().replace('<body>', `<body>${edition} ${guide.block('<button id')}`),
      'main.js': guide.block('registerSW({'),
    }));
    const site = await visit(app);
    const isHidden = () => site.evaluate(() => document.querySelector('button').hidden);
    expect(await isHidden()).toBe(true);
    serve(site, app.at('second'));
    await findUpdate(site);
    await until(async () => !(await isHidden()), 'the button');
    await site.evaluate(() => void setTimeout(() => document.querySelector('button').click(), 200));
    await untilShown(site, 'second');
  });

  test.each(['vue', 'react'])(
    'the development server removes a worker that a build has left (%s)',
    async (form) => {
      const app = await promptApp(form);
      const site = await visit(app);
      await app.write({ 'main.js': prompts[form].replace('EDITION', `'edited'`) });
      const server = spawn(process.execPath, [app.bin, '--host', '127.0.0.1', '--port', '0'], {
        cwd: app.path,
        env: { ...process.env, NODE_ENV: 'development', NO_COLOR: '1' },
      });
      processes.push(server);
      let printed = '';
      server.stdout.on('data', (text) => (printed += text));
      const [origin] = await until(() => /http:\/\/[\d.:]+/.exec(printed), 'Vite to start', 60);
      // The site's address now leads to Vite.
      const forward = async ({ url, headers }) => {
        const response = await fetch(origin + url, {
          headers: {
            accept: headers.accept ?? '*/*',
            ...(headers['service-worker'] && { 'service-worker': 'script' }),
          },
        });
        const body = Buffer.from(await response.arrayBuffer());
        return {
          status: response.status,
          body,
          headers: { 'content-type': response.headers.get('content-type') ?? '' },
        };
      };
      for (const path of ['/', '*']) site.route(path, forward);
      // The worker may reload the tab before this load has ended.
      await site.evaluate(() => void setTimeout(() => location.reload(), 200));
      await untilShown(site, 'edited idle');
      const left = () =>
        site.evaluate(
          async () =>
            (await navigator.serviceWorker.getRegistrations()).length +
            (await caches.keys()).length,
        );
      await until(async () => (await left().catch(String)) === 0, 'no worker and no cache');
    },
  );
});
