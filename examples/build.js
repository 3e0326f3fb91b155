import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/** @param {string} path */
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** @param {string} text */
const hash = (text) => createHash('sha256').update(text).digest('hex').slice(0, 8);

/**
 * @param {string} entry
 * @param {import('esbuild').BuildOptions} [options]
 */
async function bundle(entry, options) {
  const { outputFiles } = await build({
    entryPoints: [here(entry)],
    bundle: true,
    write: false,
    target: 'es2022',
    // Brings Switchyard's logs to the console.
    conditions: ['development'],
    ...options,
  });
  return outputFiles[0].text;
}

/**
 * The site's files by path.
 * @param {import('esbuild').BuildOptions} [bundling] Overrides how the worker is bundled.
 * @returns {Promise<Map<string, string>>}
 */
export async function buildSite(bundling = {}) {
  const script = await bundle('page/main.ts');
  const style = await bundle('page/style.css');
  const scriptPath = `/assets/main.${hash(script)}.js`;
  const stylePath = `/assets/style.${hash(style)}.css`;
  const page = (await readFile(here('page/index.html'), 'utf8'))
    .replace('./main.ts', scriptPath)
    .replace('./style.css', stylePath);

  const manifest = [
    { url: '/index.html', revision: hash(page) },
    { url: scriptPath, revision: null },
    { url: stylePath, revision: null },
  ];
  const define = { ...bundling.define, 'self.__WB_MANIFEST': JSON.stringify(manifest) };
  return new Map([
    ['/index.html', page],
    [scriptPath, script],
    [stylePath, style],
    ['/sw.js', await bundle('worker/sw.ts', { ...bundling, define })],
  ]);
}
