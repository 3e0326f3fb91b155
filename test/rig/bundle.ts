import { build } from 'esbuild';

/** The tests of a file often share a worker, and each engine has the same ones. */
const bundles = new Map();

/** Bundles a worker from the packages' sources, so that tests need no build. Run from the root. */
export async function bundle(source, { development = false } = {}) {
  const key = `${development} ${source}`;
  if (!bundles.has(key)) bundles.set(key, await bundleAfresh(source, development));
  return bundles.get(key);
}

async function bundleAfresh(source, development) {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: process.cwd(), loader: 'ts' },
    conditions: ['switchyard-source', 'module'],
    bundle: true,
    write: false,
    target: 'es2022',
    logLevel: 'silent',
    define: {
      __DEV__: String(development),
      // For the peers.
      'process.env.NODE_ENV': JSON.stringify(development ? 'development' : 'production'),
    },
  });
  return outputFiles[0].text;
}
