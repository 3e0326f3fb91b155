import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { injectManifest as theirs } from 'workbox-build/build/inject-manifest';
import { tempFolder } from '../../../test/build/tempFolder';
import { injectManifest } from './injectManifest';

function project(files) {
  const root = tempFolder({ 'site/index.html': 'Hello', ...files });
  const options = {
    globDirectory: join(root, 'site'),
    swSrc: join(root, 'sw.js'),
    swDest: join(root, 'site/sw.js'),
  };
  return { root, options, read: (name) => readFileSync(join(root, name), 'utf8') };
}

test("the worker and the result are workbox-build's", async () => {
  const { options, read } = project({ 'sw.js': 'use(FILES);\r\n', 'site/a.js': '' });
  const all = { ...options, injectionPoint: 'FILES', dontCacheBustURLsMatching: /js/ };
  const expected = [await theirs(all), read('site/sw.js')];
  expect([await injectManifest(all), read('site/sw.js')]).toEqual(expected);
});

test('names stay text', async () => {
  const names = ['$&.js', "$'.js", '"]);alert(1);([".js', 'a\u2028.js', 'self.__WB_MANIFEST.js'];
  const { options, read } = project({
    'sw.js': '\ufeffreturn self.__WB_MANIFEST;',
    ...Object.fromEntries(names.map((name) => [`site/${name}`, ''])),
  });
  await injectManifest({ ...options, globPatterns: ['*.js'] });
  const urls = new Function(read('site/sw.js'))().map(({ url }) => url);
  expect(urls.sort()).toEqual(names.sort());
});

test.each(['external', 'inline'])(
  'an %s source map still leads to the right place',
  async (kind) => {
    const source = 'before();\nuse(self.__WB_MANIFEST);\n  after();';
    const { code, map } = transformSync(source, { minify: true, sourcemap: kind });
    const { options, read } = project(
      map
        ? { 'sw.js': `${code}//# sourceMappingURL=sw.js.map`, 'sw.js.map': map }
        : { 'sw.js': code },
    );
    const all = { ...options, globPatterns: ['**/*'] };
    await injectManifest(all);
    expect(await injectManifest(all)).toMatchObject({ count: 1, warnings: [] });
    const worker = read('site/sw.js');
    const fitted = map ? read('site/sw.js.map') : atob(worker.split('base64,')[1]);
    const placeOf = (text) => {
      const found = new SourceMap(JSON.parse(fitted)).findEntry(0, worker.indexOf(text));
      return [found.originalLine, found.originalColumn];
    };
    expect(['before', 'index.html', 'after'].map(placeOf)).toEqual([
      [0, 0],
      [1, 4],
      [2, 2],
    ]);
  },
);

test.each([
  ['use(self.__WB_MANIFEST)\n//# sourceMappingURL=gone.map', 'was not updated'],
  ['self["workbox:core:7.4.0"]; use(self.__WB_MANIFEST)', 'still holds Workbox'],
])('%j is built with a warning', async (source, warning) => {
  const { warnings } = await injectManifest(project({ 'sw.js': source }).options);
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  [{ 'sw.js': 'use([])' }, /has no self.__WB_MANIFEST. Write precacheAndRoute/],
  [
    { 'sw.js': '// self.__WB_MANIFEST\nuse(self.__WB_MANIFEST)' },
    /2 times, counting any in comments/,
  ],
  [{}, /Could not read swSrc.*no such file/],
])('with %j the old worker stays', async (files, message) => {
  const { options, read } = project({ 'site/sw.js': 'old', ...files });
  await expect(injectManifest(options)).rejects.toThrow(message);
  expect(read('site/sw.js')).toBe('old');
});

test('a map that cannot be written leaves the old worker, and no draft', async () => {
  const { root, options, read } = project({
    'sw.js': 'use(self.__WB_MANIFEST)\n//# sourceMappingURL=sw.js.map',
    'sw.js.map': '{"mappings": ""}',
    'site/sw.js': 'old',
  });
  mkdirSync(join(root, 'site/sw.js.map'));
  await expect(injectManifest(options)).rejects.toThrow('it is a folder');
  expect(read('site/sw.js')).toBe('old');
  expect(readdirSync(join(root, 'site')).sort()).toEqual(['index.html', 'sw.js', 'sw.js.map']);
});

test('a second run in place says what happened', async () => {
  const { options } = project({ 'site/sw.js': 'use(self.__WB_MANIFEST)' });
  const inPlace = { ...options, swSrc: options.swDest };
  expect((await injectManifest(inPlace)).count).toBe(1);
  await expect(injectManifest(inPlace)).rejects.toThrow('both swSrc and swDest');
});

test('with swDest in a subfolder, the URLs lead from there to the files', async () => {
  const root = tempFolder({
    'sw.js': 'self.__WB_MANIFEST',
    'dist/index.html': '',
    'dist/js/a.js': '',
  });
  const swDest = join(root, 'dist/js/sw.js');
  const build = async (options) => {
    const paths = { globDirectory: join(root, 'dist'), swSrc: join(root, 'sw.js'), swDest };
    const { warnings } = await injectManifest({ ...paths, ...options });
    return [...JSON.parse(readFileSync(swDest, 'utf8')).map(({ url }) => url), ...warnings];
  };
  expect(await build({})).toEqual(['../index.html', 'a.js', expect.stringContaining('subfolder')]);
  expect(await build({ globPatterns: ['js/*'] })).toEqual(['a.js']);
  expect(await build({ modifyURLPrefix: { '': '/' } })).toEqual(['/index.html', '/js/a.js']);
});
