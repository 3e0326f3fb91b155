import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/**
 * A worker as a site would ship it: from the built packages, minified. `parts` has each module's
 * share. Run from the root.
 */
export async function minifyWithParts(contents) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: process.cwd(), loader: 'ts' },
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    tsconfigRaw: {},
    logLevel: 'error',
    define: { 'process.env.NODE_ENV': '"production"' },
  });
  return { code: outputFiles[0].text, parts: Object.values(metafile.outputs)[0].inputs };
}

export const minify = async (contents) => (await minifyWithParts(contents)).code;

export const gzip = (code) => gzipSync(code, { level: 9 }).length;

export const gzipped = async (source) => gzip(await minify(source));
