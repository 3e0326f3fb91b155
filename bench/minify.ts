import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** A worker as a site would ship it: from the built packages, minified. Run from the root. */
export async function minify(contents, options = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: process.cwd(), loader: 'ts' },
    bundle: true,
    minify: true,
    write: false,
    tsconfigRaw: {},
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
    ...options,
  });
  return outputFiles[0].text;
}

export const gzipped = async (source, options) =>
  gzipSync(await minify(source, options), { level: 9 }).length;
