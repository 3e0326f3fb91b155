import type { Compilation, Compiler } from 'webpack';
import { validate } from '../options/validate';
import type { WebpackGenerateSWOptions } from '../types';
import { bundleSource, filesOf } from '../worker/bundle';
import { workerSource } from '../worker/workerSource';
import { assetName, onFinalAssets, urlOf, warn, WORKER_ASSET } from './assets';
import { releaseOf } from './releaseOf';

function scriptsOf(compilation: Compilation, chunk: string): string[] {
  const files = [...(compilation.namedChunks.get(chunk)?.files ?? [])];
  const scripts = files.filter(
    (file) => /\.js(\?|$)/.test(file) && !compilation.getAsset(file)?.info.hotModuleReplacement,
  );
  if (scripts.length === 0) {
    warn(compilation, [
      `importScriptsViaChunks names "${chunk}", but no such chunk has a script. Use the name of an entry or a named chunk.`,
    ]);
  }
  return scripts.map((file) => urlOf(compilation, file));
}

async function addWorker(compilation: Compilation, given: WebpackGenerateSWOptions): Promise<void> {
  warn(compilation, validate('GenerateSW', given));
  const {
    mode = compilation.options.mode,
    sourcemap = Boolean(compilation.options.devtool),
    swDest = 'service-worker.js',
    importScriptsViaChunks: imported = [],
  } = given;
  const options = {
    ...given,
    mode,
    excludeChunks: [...(given.excludeChunks ?? []), ...imported],
    importScripts: [
      ...(given.importScripts ?? []),
      ...imported.flatMap((chunk) => scriptsOf(compilation, chunk)),
    ],
  };
  const name = assetName(compilation, swDest);
  const release = await releaseOf(compilation, options, { swDest: name, verifiesByDefault: true });
  const worker = workerSource(release.entries, options, [], release.groups);
  const bundle = await bundleSource(worker.source, { mode, sourcemap });
  warn(compilation, [...worker.warnings, ...bundle.warnings]);
  const { RawSource } = compilation.compiler.webpack.sources;
  for (const { path, text } of filesOf(bundle, name)) {
    // `minimized` keeps webpack's minifier from going over it again, which would spoil the map.
    compilation.emitAsset(path, new RawSource(text), { ...WORKER_ASSET, minimized: true });
  }
}

/** A webpack 5 plugin that adds a whole worker, which precaches the compilation's assets. */
export class GenerateSW {
  /** Frameworks change this after the plugin is made, as they do with Workbox's. */
  config: WebpackGenerateSWOptions;

  constructor(config: WebpackGenerateSWOptions = {}) {
    this.config = config;
  }

  apply(compiler: unknown): void {
    onFinalAssets(compiler as Compiler, 'GenerateSW', (compilation) =>
      addWorker(compilation, this.config),
    );
  }
}
