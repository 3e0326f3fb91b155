import { basename, join } from 'node:path';
import process from 'node:process';
import type { BuildOptions } from 'esbuild';
import { BuildError } from '../BuildError';
import type { OutputFile } from '../files/writeFiles';
import { packageFolder } from '../packageFolder';
import { resolveWorkbox } from '../resolver/resolveWorkbox';
import type { GeneratePartial } from '../types';
import * as environment from './environment';
import { runEsbuild } from './runEsbuild';
import { SIGNATURE, withChecksum } from './signature';

type Settings = Pick<GeneratePartial, 'mode' | 'sourcemap'>;

export interface Bundle {
  code: string;
  map: string | undefined;
  warnings: string[];
}

async function bundle(what: string, input: BuildOptions, settings: Settings): Promise<Bundle> {
  const { mode = 'production', sourcemap = true } = settings;
  const isProduction = mode === 'production';
  const { files, warnings } = await runEsbuild(what, {
    ...input,
    bundle: true,
    format: 'iife',
    target: ['chrome100', 'firefox102', 'safari15.4'],
    minify: isProduction,
    conditions: ['module', 'worker', isProduction ? 'production' : 'development'],
    define: { ...input.define, 'process.env.NODE_ENV': JSON.stringify(mode ?? 'development') },
    banner: { js: SIGNATURE },
    sourcemap: sourcemap && 'external',
  });
  const map = sourcemap ? files.find(({ path }) => path === `${input.outfile}.map`) : undefined;
  const code = files.find(({ path }) => path === input.outfile)!;
  return { code: code.text, map: map?.text, warnings };
}

/** Names each source by its package, so that the map is the same wherever the packages are. */
function withPortableSources(text: string): string {
  const map = JSON.parse(text) as { sources: string[] };
  map.sources = map.sources.map((source) =>
    source.replace(/^.*node_modules\//, '').replace(/^\.\.\//, '@switchyard/'),
  );
  return JSON.stringify(map);
}

/** Bundles generated source, whatever the working directory and its tsconfig.json. */
export async function bundleSource(contents: string, settings: Settings): Promise<Bundle> {
  const folder = packageFolder();
  const input = {
    stdin: { contents, resolveDir: folder, sourcefile: 'generated-worker.js' },
    // esbuild looks for the map of Yarn's Plug'n'Play from here, and this package may be in a zip.
    absWorkingDir: process.versions.pnp ? process.cwd() : folder,
    plugins: [resolveWorkbox.esbuild()],
    outfile: join(folder, 'sw.js'),
    tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
  };
  const built = await bundle('the generated worker', input, settings);
  return { ...built, map: built.map && withPortableSources(built.map) };
}

/** Bundles the user's own worker. Imports of Workbox and of Switchyard lead to our packages. */
export async function bundleFile(
  swSrc: string,
  swDest: string,
  settings: Settings,
  base: string,
): Promise<Bundle> {
  const { mode = 'production' } = settings;
  const known = environment.knownConstants(mode, base);
  const input = {
    entryPoints: [swSrc],
    absWorkingDir: process.cwd(),
    outfile: swDest,
    loader: { '.JS': 'js', '.TS': 'ts' } as const,
    plugins: [resolveWorkbox.esbuild()],
  };
  const bundleWith = (others: environment.Defines): Promise<Bundle> =>
    bundle(swSrc, { ...input, define: { ...others, ...known } }, settings);
  const marked = await bundleWith(environment.markOthers);
  if (
    /^\s*("use strict";)?\s*\(\(\)\s*=>\s*\{\s*\}\)\(\);\s*$/.test(
      marked.code.slice(SIGNATURE.length),
    )
  ) {
    throw new BuildError(
      `${swSrc} has no code that runs, so the worker would do nothing. Check that it is the right file, and that it was saved.`,
    );
  }
  const unknown = environment.othersIn(marked.code);
  const built = unknown.length > 0 ? await bundleWith(environment.emptyOthers) : marked;
  const missing = environment.environmentWarnings(built.code, unknown, swSrc);
  return { ...built, warnings: [...built.warnings, ...missing] };
}

/** The worker at `path`, and its source map beside it. */
export function filesOf({ code, map }: Pick<Bundle, 'code' | 'map'>, path: string): OutputFile[] {
  if (!map) return [{ path, text: withChecksum(code) }];
  const comment = `//# sourceMappingURL=${encodeURIComponent(basename(path))}.map\n`;
  return [
    { path, text: withChecksum(code + comment) },
    { path: `${path}.map`, text: map },
  ];
}
