import { readdirSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { gzipSync } from 'node:zlib';
import { folderAt, slow, useProject } from '../distribution/project';

jest.setTimeout(slow);

const project = useProject();

/** Generates a worker for a small site in the folder `name`, with `options` as source text. */
async function generate(name, options = '', { type = 'module', files = {} } = {}) {
  const folder = folderAt(project.at(name));
  await folder.write({ 'site/index.html': 'Hello', ...files });
  const load = type === 'module' ? 'await import' : 'require';
  const script = `(${load}('@switchyard/build'))
    .generateSW({ globDirectory: 'site', swDest: 'site/sw.js', ${options} })
    .then((result) => console.log(JSON.stringify(result)))`;
  const flags = [`--input-type=${type}`, '--no-experimental-require-module'];
  const result = JSON.parse(await folder.node([...flags, '-e', script]));
  return { ...folder, result, code: await folder.read('site/sw.js') };
}

test('the same input gives the same bytes, from either module format, in any folder', async () => {
  const first = await generate('first');
  const files = { 'tsconfig.json': { compilerOptions: { useDefineForClassFields: true } } };
  const second = await generate('deep/second', '', { type: 'commonjs', files });
  expect(second.code).toBe(first.code);
  const map = await first.read('site/sw.js.map');
  expect(await second.read('site/sw.js.map')).toBe(map);
  const foreign = JSON.parse(map).sources.filter((source) => !source.startsWith('@switchyard/'));
  expect(foreign).toEqual(['generated-worker.js']);

  const lines = first.code.split('\n');
  const line = lines.findIndex((each) => each.includes('"SKIP_WAITING"'));
  const found = new SourceMap(JSON.parse(map)).findEntry(
    line,
    lines[line].indexOf('"SKIP_WAITING"'),
  );
  expect(found.originalSource).toBe('generated-worker.js');
});

test('a worker holds only what its options use', async () => {
  const marks = [
    'addRoutes',
    'route-not-registered',
    'max-entries-or-age-required',
    'duplicate-queue-name',
    '[switchyard]',
  ];
  const marksIn = ({ code }) => marks.filter((mark) => code.includes(mark));
  expect(marksIn(await generate('plain'))).toEqual(['addRoutes']);
  expect(marksIn(await generate('dynamic', 'staticRouting: false'))).toEqual([]);
  const full = `mode: 'development', runtimeCaching: [{ urlPattern: /a/, handler: 'CacheFirst',
    options: { cacheName: 'a', expiration: { maxEntries: 1 }, backgroundSync: { name: 'b' } } }]`;
  const everything = await generate('full', full);
  expect(marksIn(everything)).toEqual(marks);
  // No option declares a rule.
  expect(everything.code).not.toContain('invalid-static-route');
});

test('the default worker, without its manifest and static routing, is within 15.7 kB gzipped', async () => {
  const { code } = await generate('small', 'staticRouting: false, sourcemap: false');
  const manifest = /\[\{hash:"[^"]+",revision:"\w+",url:"index.html"\}\]/;
  expect(code).toMatch(manifest);
  expect(gzipSync(code.replace(manifest, '[]'), { level: 9 }).length).toBeLessThanOrEqual(15_700);
});

test('the package brings 30 packages or fewer, itself included', () => {
  const found = new Set();
  const visit = (name) => {
    found.add(name);
    const manifest = JSON.parse(readFileSync(project.at('node_modules', name, 'package.json')));
    Object.keys(manifest.dependencies ?? {}).forEach(visit);
  };
  visit('@switchyard/build');
  const binaries = readdirSync(project.at('node_modules/@esbuild'));
  expect(found).toContain('esbuild');
  expect(found.size + binaries.length).toBeLessThanOrEqual(30);
});
