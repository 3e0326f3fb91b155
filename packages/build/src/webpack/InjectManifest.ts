import { parse, posix } from 'node:path';
import type { Compilation, Compiler, WebpackPluginInstance } from 'webpack';
import { readText } from '../files/readText';
import { toPath } from '../files/toPath';
import { validate } from '../options/validate';
import { resolveWorkbox } from '../resolver/resolveWorkbox';
import type { WebpackInjectManifestOptions as Options } from '../types';
import {
  DEFAULT_INJECTION_POINT,
  injectRelease,
  sourceMapURL,
  workboxWarnings,
} from '../worker/inject';
import { assetName, onFinalAssets, reporting, warn, WORKER_ASSET } from './assets';
import { releaseOf } from './releaseOf';

const NAME = 'InjectManifest';

function compile(compilation: Compilation, filename: string, options: Options): Promise<boolean> {
  const { webpack, context } = compilation.compiler;
  const child = compilation.createChildCompiler(NAME, { filename });
  // Applied only now, as making the child replaces its hooks with the parent's.
  const plugins = [
    resolveWorkbox.webpack(),
    ...((options.webpackCompilationPlugins ?? []) as WebpackPluginInstance[]),
    new webpack.EntryPlugin(context, options.swSrc, NAME),
  ];
  for (const plugin of plugins) plugin.apply(child);
  return new Promise((resolve, reject) => {
    child.runAsChild((error, _entries, result) => {
      if (error || !result) return reject(error);
      // Moved, since webpack by default only counts a child's problems, and does not print them.
      const errors = result.errors.splice(0);
      compilation.errors.push(...errors);
      compilation.warnings.push(...result.warnings.splice(0));
      resolve(errors.length === 0);
    });
  });
}

function copy(compilation: Compilation, name: string, options: Options): void {
  const { webpack, context } = compilation.compiler;
  const path = toPath(options.swSrc, context);
  compilation.fileDependencies.add(path);
  compilation.emitAsset(name, new webpack.sources.RawSource(readText(path, 'swSrc')));
  if (options.webpackCompilationPlugins?.length) {
    warn(compilation, ['webpackCompilationPlugins has no effect: compileSrc is false.']);
  }
}

/** Adds the worker, still without its manifest. Gives its name, unless it did not compile. */
async function addSource(compilation: Compilation, options: Options): Promise<string | undefined> {
  warn(compilation, validate(NAME, options));
  const { swDest = `${parse(options.swSrc).name}.js`, compileSrc = true } = options;
  const name = assetName(compilation, swDest);
  if (!compileSrc) {
    copy(compilation, name, options);
  } else if (!(await compile(compilation, name, options))) {
    compilation.deleteAsset(name);
    return undefined;
  }
  compilation.updateAsset(name, (source) => source, WORKER_ASSET);
  return name;
}

async function addManifest(
  compilation: Compilation,
  name: string,
  options: Options,
): Promise<void> {
  const { injectionPoint = DEFAULT_INJECTION_POINT, compileSrc = true, swSrc } = options;
  const { RawSource } = compilation.compiler.webpack.sources;
  const code = compilation.getAsset(name)!.source.source().toString();
  const mapURL = sourceMapURL(code);
  const map = compilation.getAsset(
    mapURL ? posix.join(posix.dirname(name), mapURL) : `${name}.map`,
  );
  if (map) compilation.updateAsset(map.name, (source) => source, WORKER_ASSET);
  const release = await releaseOf(compilation, options, {
    swDest: name,
    code,
    verifiesByDefault: false,
  });
  warn(compilation, workboxWarnings(code, swSrc));

  if (compileSrc && JSON.stringify(compilation.options.devtool ?? '').includes('eval')) {
    // The module's code is inside a string, with quotes that are the minifier's to choose.
    let variables = '';
    const injected = injectRelease(code, injectionPoint, release, swSrc, (value, variable) => {
      variables += `var ${variable}=${value};`;
      return variable;
    });
    compilation.updateAsset(name, new RawSource(variables + injected.code));
    return;
  }
  const injection = injectRelease(code, injectionPoint, release, swSrc);
  compilation.updateAsset(name, new RawSource(injection.code));
  if (map) {
    const fitted = injection.fitMap(map.source.source().toString());
    compilation.updateAsset(map.name, new RawSource(fitted));
  }
}

/** A webpack 5 plugin that compiles your worker, and puts the manifest of the other assets in it. */
export class InjectManifest {
  /** Frameworks change this after the plugin is made, as they do with Workbox's. */
  config: Options;

  constructor(config: Options) {
    this.config = config;
  }

  apply(compiler: unknown): void {
    const workers = new WeakMap<Compilation, string | undefined>();
    const make = async (compilation: Compilation): Promise<void> => {
      workers.set(compilation, await addSource(compilation, this.config));
    };
    (compiler as Compiler).hooks.make.tapPromise(NAME, (compilation) =>
      reporting(compilation, make(compilation)),
    );
    onFinalAssets(compiler as Compiler, NAME, async (compilation) => {
      const name = workers.get(compilation);
      if (!name) return;
      try {
        await addManifest(compilation, name, this.config);
      } catch (error) {
        // In development webpack emits despite errors, and would replace a worker that works.
        compilation.deleteAsset(name);
        throw error;
      }
    });
  }
}
