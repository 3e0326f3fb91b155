import { isAbsolute, relative } from 'node:path';
import type { Compilation, Compiler, WebpackError } from 'webpack';
import { messageOf } from '../BuildError';
import { withSlashes } from '../files/toPath';

/** Marks a worker's own assets, which no manifest lists, another plugin's included. */
export const WORKER_ASSET = { switchyardWorker: true };

const problem = (compilation: Compilation, message: string): WebpackError =>
  new compilation.compiler.webpack.WebpackError(`Switchyard: ${message}`);

export function warn(compilation: Compilation, warnings: readonly string[]): void {
  for (const warning of warnings) compilation.warnings.push(problem(compilation, warning));
}

/** A failure is an error of this compilation, so that watch mode goes on. */
export async function reporting(compilation: Compilation, work: Promise<void>): Promise<void> {
  try {
    await work;
  } catch (error) {
    compilation.errors.push(problem(compilation, messageOf(error)));
  }
}

/** Runs `work` in each compilation, once the assets are minified and have their final names. */
export function onFinalAssets(
  compiler: Compiler,
  name: string,
  work: (compilation: Compilation) => Promise<void>,
): void {
  // Before compression plugins, so that they see the worker and the manifest does not see their files.
  const stage = compiler.webpack.Compilation.PROCESS_ASSETS_STAGE_OPTIMIZE_TRANSFER - 10;
  compiler.hooks.thisCompilation.tap(name, (compilation) => {
    compilation.hooks.processAssets.tapPromise({ name, stage }, () =>
      reporting(compilation, work(compilation)),
    );
  });
}

export function assetName(compilation: Compilation, swDest: string): string {
  if (!isAbsolute(swDest)) return swDest.replaceAll('\\', '/');
  return withSlashes(relative(compilation.outputOptions.path, swDest));
}

export function urlOf(compilation: Compilation, name: string): string {
  const { publicPath } = compilation.outputOptions;
  if (!publicPath || publicPath === 'auto') return name;
  return compilation.getPath(publicPath, { hash: compilation.hash ?? '' }) + name;
}

/** The files of the entry point, group or chunk with this name, if there is one. */
export function filesOfChunk(compilation: Compilation, name: string): string[] | undefined {
  const chunk = compilation.namedChunks.get(name);
  const chunks = compilation.namedChunkGroups.get(name)?.chunks ?? (chunk && [chunk]);
  return chunks?.flatMap(({ files, auxiliaryFiles }) => [...files, ...auxiliaryFiles]);
}
