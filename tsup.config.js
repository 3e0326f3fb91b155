// Builds every package in one run, from the repository's root: see scripts/build.js.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { browserPackages, declarationsFolder, packages } from './scripts/lib/packages.js';

const shared = {
  outDir: 'packages',
  tsconfig: 'tsconfig.json',
  silent: true,
  external: [/^@switchyard\//],
};
const code = {
  ...shared,
  platform: 'neutral',
  // The oldest supported browsers. `es2022` would let static blocks through, which Safari 15 lacks.
  target: ['chrome100', 'firefox102', 'safari15.4'],
  splitting: false,
  sourcemap: true,
};

/** tsup and its tree-shaking pass each append the comment. */
const oneMapComment = {
  name: 'one-map-comment',
  buildEnd({ writtenFiles }) {
    for (const { name } of writtenFiles.filter(({ name }) => !name.endsWith('.map'))) {
      const text = readFileSync(name, 'utf8');
      writeFileSync(name, text.replace(/^(\/\/# sourceMappingURL=.*)\n\1$/m, '$1\n'));
    }
  },
};

/** @param {string} folder */
const sourcesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.ts') && !/^loader\b|\.test\.ts$/.test(file))
    .map((file) => [file.slice(0, -3), `${folder}/${file}`]);

/** @param {string} folder Where each package's modules go, below its own folder. */
const modules = (folder) =>
  Object.fromEntries(
    browserPackages.flatMap((name) =>
      sourcesIn(`packages/${name}/src`).map(([module, source]) => [
        `${name}/${folder}/${module}`,
        source,
      ]),
    ),
  );

/** @param {string} extension */
const keepImports = (extension) => ({
  name: 'keep-imports',
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ path, resolveDir, kind }) => {
      if (kind === 'entry-point') return;
      const isFile = existsSync(join(resolveDir, `${path}.ts`));
      return { path: `${path}${isFile ? '' : '/index'}.${extension}`, external: true };
    });
  },
});

// The root's dependencies, such as path-to-regexp, stay imports by default.
const libraries = [false, true].flatMap((development) => {
  const folder = development ? 'dist/development' : 'dist';
  const library = {
    ...code,
    define: { __DEV__: String(development) },
    // Drops what `__DEV__` guards.
    minifySyntax: true,
    // Without this pass, imports that only development needs stay behind and bundlers warn of them.
    treeshake: { moduleSideEffects: false },
    plugins: [oneMapComment],
    // A file for each module: webpack keeps an unused subclass that shares its file with used code,
    // and a package's two entry points must share its state.
    entry: modules(folder),
  };
  return [
    { ...library, format: 'esm', esbuildPlugins: [keepImports('js')] },
    // path-to-regexp ships as an ES module only.
    {
      ...library,
      format: 'cjs',
      esbuildPlugins: [keepImports('cjs')],
      noExternal: ['path-to-regexp'],
    },
  ];
});

const inNode = {
  ...code,
  tsconfig: 'packages/build/tsconfig.json',
  platform: 'node',
  target: 'node20.19',
  removeNodeProtocol: false,
  // Gives the CommonJS build `import.meta.url`.
  shims: true,
};
const inBuild = (...modules) =>
  Object.fromEntries(
    modules.map((module) => [`build/dist/${module}`, `packages/build/src/${module}.ts`]),
  );

const buildTools = [
  { ...inNode, format: 'esm', entry: inBuild('index', 'command', 'vite/index') },
  { ...inNode, format: 'cjs', entry: inBuild('index', 'vite/index') },
  // What the resolver plugin puts in place of Workbox's modules. These run in the browser.
  {
    ...code,
    format: 'esm',
    entry: ['packages/build/src/workbox/*'],
    outDir: 'packages/build/dist/workbox',
    esbuildPlugins: [keepImports('js')],
  },
];

const checker = ['esm', 'cjs'].map((format) => ({
  ...inNode,
  tsconfig: 'packages/check/tsconfig.json',
  format,
  shims: false,
  external: ['puppeteer-core'],
  entry: {
    'check/dist/index': 'packages/check/src/index.ts',
    'check/dist/internal/index': 'packages/check/src/internal/index.ts',
  },
}));

const loaders = [
  ['switchyard-sw', 'classic', 'iife'],
  ['switchyard-sw.dev', 'development', 'iife'],
  ['switchyard-sw.lite', 'lite', 'iife'],
  ['switchyard-sw.module', 'module', 'esm'],
].map(([file, source, format]) => ({
  ...code,
  entry: { [`sw/dist/${file}`]: `packages/sw/src/loader/${source}.ts` },
  format,
  outExtension: () => ({ js: '.js' }),
  noExternal: [/./],
  // The lite loader has no logs or message texts. In the others a variable turns them on.
  ...(source === 'lite'
    ? { define: { __DEV__: 'false' } }
    : { inject: ['packages/sw/src/loader/devFlag.ts'] }),
  minify: source !== 'development',
  banner: {
    js: '/*! Switchyard, with path-to-regexp. MIT licences: see LICENSE in @switchyard/sw. */',
  },
  esbuildOptions(options) {
    options.conditions = ['switchyard-source'];
  },
}));

// Only joins what tsc has written. Given sources, tsup would start a compiler for each package.
// Each kind of entry point has a run of its own, so that they share no chunk.
const declarations = ['index', 'internal/index', 'vite/index'].map((module) => ({
  ...shared,
  entry: Object.fromEntries(
    packages
      .filter((name) => existsSync(`packages/${name}/src/${module}.ts`))
      .map((name) => [
        `${name}/dist/${module}`,
        `${declarationsFolder}/packages/${name}/src/${module}.d.ts`,
      ]),
  ),
  format: ['esm', 'cjs'],
  dts: { only: true, compilerOptions: { ignoreDeprecations: '6.0' } },
}));

export default [...declarations, ...libraries, ...buildTools, ...checker, ...loaders];
