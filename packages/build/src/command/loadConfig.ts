import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, extname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { Loader, Plugin } from 'esbuild';
import { BuildError, codeOf, messageOf } from '../BuildError';
import { readText } from '../files/readText';
import { toPath } from '../files/toPath';
import { formatSize } from '../formatSize';
import { limits } from '../limits';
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
  if (extname(path).toLowerCase() === '.json') return 'json';
  return /\.[cm]?ts$/i.test(path) ? 'ts' : 'js';
}

/** Node 20 cannot load TypeScript, so those imports are bundled. It loads the others itself. */
const onlyTypeScript: Plugin = {
  name: 'only-typescript',
  setup(build) {
    build.onResolve({ filter: /^\./ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData) return undefined;
      const found = await build.resolve(path, { kind, resolveDir, pluginData: true });
      // Only running the file can tell whether this is a fault: it may be inside a `try`.
      const isLeftToNode = found.errors.length > 0 && kind !== 'import-statement';
      if (isLeftToNode) return { path: resolve(resolveDir, path), external: true };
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
    throw new BuildError(
      `${path}${line} is not JSON: ${messageOf(cause)}. JSON allows no comments, single quotes or trailing commas. For those, use a .js file.`,
      { cause },
    );
  }
}

/** Gives what the script exports, or `undefined` if it exports nothing. */
function runCommonJS(code: string, path: string): unknown {
  const module = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require: createRequire(path),
    __filename: path,
    __dirname: dirname(path),
  };
  const script = compileFunction(code, Object.keys(scope), { filename: path });
  script.apply(module.exports, Object.values(scope));
  const exportsNothing =
    module.exports === scope.exports && Object.keys(scope.exports).length === 0;
  return exportsNothing ? undefined : module.exports;
}

/** Makes CommonJS of the file, whichever syntax it has and whatever package.json says of it. */
async function compile(contents: string, path: string): Promise<string> {
  const { files } = await runEsbuild(path, {
    stdin: {
      contents,
      resolveDir: dirname(path),
      sourcefile: basename(path),
      loader: loaderFor(path),
    },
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
  return files[0]!.text;
}

/** Whether another way of loading the file could succeed, as it cannot after the file's own `throw`. */
const isLoadingError = (error: unknown): boolean =>
  error instanceof BuildError ||
  codeOf(error) !== undefined ||
  ['SyntaxError', 'TypeError'].includes((error as Error | undefined)?.name ?? '');

async function runJavaScript(contents: string, path: string): Promise<unknown> {
  try {
    // Plain CommonJS runs as it is, since a bundler can only guess at `require(name)`.
    if (!/\bimport\s*\(/.test(contents)) return runCommonJS(contents, path);
  } catch (error) {
    if (!isLoadingError(error)) throw error;
  }
  try {
    return runCommonJS(await compile(contents, path), path);
  } catch (error) {
    if (!isLoadingError(error)) throw error;
    // Only Node's own loader runs top-level await, `import.meta.resolve` and import-only packages.
    return import(pathToFileURL(path).href).catch((own: unknown) => {
      throw messageOf(error).includes('Top-level await') ? own : error;
    });
  }
}

async function exportOf(path: string): Promise<unknown> {
  const size = existsSync(path) ? statSync(path).size : 0;
  if (size > limits.configurationBytes) {
    throw new BuildError(
      `The configuration ${path} is ${formatSize(size)}, and the limit is ${formatSize(limits.configurationBytes)}. Check that it is the right file, and have it read long lists from other files.`,
    );
  }
  const contents = readText(path, 'the configuration');
  const loader = loaderFor(path);
  if (loader === 'json') return parseJSON(contents, path);
  const exported = await (loader === 'js'
    ? runJavaScript(contents, path)
    : runCommonJS(await compile(contents, path), path));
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
