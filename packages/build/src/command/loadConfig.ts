import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, extname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { Loader, Plugin } from 'esbuild';
import { BuildError, messageOf } from '../BuildError';
import { readText } from '../files/readText';
import { toPath } from '../files/toPath';
import { isObject } from '../options/checks';
import { runEsbuild } from '../worker/runEsbuild';

export interface Config {
  path: string;
  /** It was written for workbox-cli, and so counts on Workbox's defaults. */
  isWorkbox: boolean;
  options: Record<string, unknown>;
}

const extensions = ['js', 'mjs', 'cjs', 'ts', 'mts', 'cts', 'json'];

function findConfig(): string | undefined {
  for (const name of ['switchyard.config', 'workbox-config']) {
    const found = extensions.map((extension) => `${name}.${extension}`).filter(existsSync);
    if (found.length > 1) {
      throw new BuildError(`Both ${found.join(' and ')} are here. Remove one, or use --config.`);
    }
    if (found[0]) return resolve(found[0]);
  }
  return undefined;
}

function loaderFor(path: string): Loader {
  if (extname(path) === '.json') return 'json';
  return /\.[cm]?ts$/.test(path) ? 'ts' : 'js';
}

/** Node 20 cannot load TypeScript, so those imports are bundled. It loads the others itself. */
const onlyTypeScript: Plugin = {
  name: 'only-typescript',
  setup(build) {
    build.onResolve({ filter: /^\./ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData) return undefined;
      const found = await build.resolve(path, { kind, resolveDir, pluginData: true });
      return { ...found, external: loaderFor(found.path) !== 'ts' };
    });
  },
};

function parseJSON(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const position = /at position (\d+)/.exec(messageOf(cause))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split('\n').length},` : '';
    throw new BuildError(`${path}${line} is not JSON: ${messageOf(cause)}`, { cause });
  }
}

/** Runs the file as CommonJS, whichever syntax it has and whatever package.json says of it. */
async function evaluate(path: string): Promise<unknown> {
  const folder = dirname(path);
  const contents = readText(path, 'the configuration');
  const loader = loaderFor(path);
  if (loader === 'json') return parseJSON(contents, path);
  const { files } = await runEsbuild(path, {
    stdin: { contents, resolveDir: folder, sourcefile: basename(path), loader },
    bundle: true,
    platform: 'node',
    packages: 'external',
    plugins: [onlyTypeScript],
    supported: { 'dynamic-import': false },
    define: {
      'import.meta.url': JSON.stringify(pathToFileURL(path)),
      'import.meta.filename': '__filename',
      'import.meta.dirname': '__dirname',
    },
  });
  const module = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require: createRequire(path),
    __filename: path,
    __dirname: folder,
  };
  compileFunction(files[0]!.text, Object.keys(scope), { filename: path })(...Object.values(scope));
  const exportsNothing =
    module.exports === scope.exports && Object.keys(scope.exports).length === 0;
  return exportsNothing ? undefined : module.exports;
}

async function exportOf(path: string): Promise<unknown> {
  let exported: unknown;
  try {
    exported = await evaluate(path);
  } catch (error) {
    // Only Node's own loader can run a module that awaits at its top level.
    if (!messageOf(error).includes('Top-level await') || loaderFor(path) !== 'js') throw error;
    exported = await import(pathToFileURL(path).href);
  }
  return isObject(exported) && 'default' in exported ? exported.default : exported;
}

/** The file that is named, or else the one in the working directory, if there is one. */
export async function loadConfig(named: string | undefined): Promise<Config | undefined> {
  const path = named === undefined ? findConfig() : toPath(named);
  if (!path) return undefined;
  let options: unknown;
  try {
    options = await exportOf(path);
  } catch (cause) {
    if (cause instanceof BuildError) throw cause;
    throw new BuildError(`${path} threw an error: ${messageOf(cause)}`, { cause });
  }
  if (!isObject(options)) {
    throw new BuildError(`${path} must export an object of options, as in: export default {…}`);
  }
  return { path, isWorkbox: basename(path).includes('workbox'), options };
}
