// Builds the package in the working directory.
import { fileURLToPath } from 'node:url';

const shared = {
  entry: ['src/index.ts'],
  tsconfig: fileURLToPath(new URL('tsconfig.base.json', import.meta.url)),
  silent: true,
};

const code = [false, true].flatMap((development) =>
  ['esm', 'cjs'].map((format) => ({
    ...shared,
    outDir: development ? 'dist/development' : 'dist',
    format,
    platform: 'neutral',
    target: 'es2022',
    sourcemap: true,
    define: { __DEV__: String(development) },
    // Drops what `__DEV__` guards.
    minifySyntax: true,
    // Without this pass, imports that only development needs stay behind and bundlers warn of them.
    treeshake: { moduleSideEffects: false },
    // path-to-regexp ships as an ES module only.
    noExternal: format === 'cjs' ? ['path-to-regexp'] : [],
  })),
);

const declarations = {
  ...shared,
  format: ['esm', 'cjs'],
  dts: { only: true, compilerOptions: { ignoreDeprecations: '6.0' } },
};

export default [...code, declarations];
