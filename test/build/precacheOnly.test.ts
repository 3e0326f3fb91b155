// A generated worker that only serves its precache has a smaller router and no rule compiler.
import { folderAt, slow, useProject } from '../distribution/project';
import { inEachBrowser } from '../rig';
import { page, register, serve, update } from './serve';

jest.setTimeout(slow);

const project = useProject();

const chunks = ['assets/chunk.1111aaaa.js', 'assets/chunk.2222bbbb.js'];
const kinds = {
  small: '',
  // A route that takes nothing brings in the whole router and compiler.
  whole: `runtimeCaching: [{ urlPattern: () => false, handler: 'NetworkOnly' }],`,
};

const folderOf = (kind, release = 0) => folderAt(project.at(kind, String(release)));

beforeAll(async () => {
  const calls = [];
  for (const [kind, options] of Object.entries(kinds)) {
    for (const [release, chunk] of chunks.entries()) {
      const folder = folderOf(kind, release);
      await folder.write({
        'index.html': page('home'),
        'docs/index.html': page('docs'),
        'pages/[id].js': 'by id',
        [chunk]: chunk,
      });
      calls.push(`await generateSW({
        globDirectory: '${folder.path}', swDest: '${folder.at('sw.js')}', sourcemap: false,
        dontCacheBustURLsMatching: /^assets/, navigateFallback: 'index.html',
        navigateFallbackDenylist: [/^\\/admin/], ${options}
      });`);
    }
  }
  await project.write({
    'generate.js': `import { generateSW } from '@switchyard/build';\n${calls.join('\n')}`,
  });
  await project.node(['generate.js']);
});

test('only the worker with a route of its own has the router and the compiler', async () => {
  const marksIn = async (kind) => {
    const code = await folderOf(kind).read('sw.js');
    return ['route-not-registered', 'behind-route'].filter((mark) => code.includes(mark));
  };
  expect(await marksIn('small')).toEqual([]);
  expect(await marksIn('whole')).toHaveLength(2);
});

const otherwise = ({ path, method }) =>
  path === '/docs' ? { body: '[]', headers: { 'content-type': 'application/json' } } : method;

const requests = [
  ...['/?utm_source=a', '/docs', '/docs/', '/pages/%5Bid%5D.js', '/other.js'].map((url) => [url]),
  [`/${chunks[0]}`],
  [`/${chunks[0]}`, { method: 'POST' }],
  ['/pages/[id].js', { headers: { range: 'bytes=1-3' } }],
];

const takenByRules = () =>
  performance
    .getEntries()
    .filter((entry) => entry.workerMatchedSourceType === 'cache')
    .map(({ name }) => new URL(name).pathname);

async function observe(site) {
  const seen = {};
  for (const state of ['online', 'offline']) {
    if (state === 'offline') site.down();
    for (const [url, init] of requests)
      seen[[state, init?.method ?? 'GET', url].join(' ')] = await site.text(url, init);
    for (const url of ['/docs', '/deep/link', '/admin'])
      seen[`${state} page ${url}`] = await site.navigate(url);
  }
  seen.cached = await site.askToCache(['/docs/', '/other.js']);
  seen.byRules = [...new Set(await site.evaluate(takenByRules))];
  return seen;
}

async function visit(open, kind) {
  const site = await open();
  serve(site, folderOf(kind).path, { otherwise });
  await register(site);
  return site;
}

inEachBrowser(({ engine, open }) => {
  test('both answer alike, and have the same rules', async () => {
    const small = await observe(await visit(open, 'small'));
    expect(small).toEqual(await observe(await visit(open, 'whole')));
    expect(small).toMatchObject({
      'online GET /docs': '[]',
      [`offline POST /${chunks[0]}`]: null,
      'offline GET /docs': page('docs'),
      'offline GET /pages/%5Bid%5D.js': 'by id',
      'offline GET /other.js': null,
      'offline page /deep/link': 'home',
      cached: true,
      byRules: engine === 'chromium' ? ['/', `/${chunks[0]}`] : [],
    });
  });
});

inEachBrowser(
  ({ open }) => {
    test('after a restart it serves the last release, and passes on what only looks like it', async () => {
      const site = await visit(open, 'small');
      serve(site, folderOf('small', 1).path, { otherwise });
      await update(site);
      // Under the new rules, which leave the old chunk to the worker.
      await site.goto('/');
      await site.stopWorker();
      const answers = await site.evaluate(
        (urls) => Promise.all(urls.map(async (url) => (await fetch(url)).text())),
        ['/assets/chunk.9999ffff.js', `/${chunks[0]}`],
      );
      expect(answers).toEqual(['GET', chunks[0]]);
    });
  },
  { only: ['chromium'] },
);
