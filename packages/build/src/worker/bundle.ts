import { basename, join } from 'node:path';
import process from 'node:process';
import type { BuildOptions } from 'esbuild';
import type { OutputFile } from '../files/writeFiles';
import { packageFolder } from '../packageFolder';
import { resolveWorkbox } from '../resolver/resolveWorkbox';
import type { GeneratePartial } from '../types';
import { runEsbuild } from './runEsbuild';

/** The first line of every worker that is bundled here. The command replaces no file without it. */
export const SIGNATURE = '// Built by Switchyard.';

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
    define: { 'process.env.NODE_ENV': JSON.stringify(mode ?? 'development') },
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
    absWorkingDir: folder,
    outfile: join(folder, 'sw.js'),
    tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
  };
  const built = await bundle('the generated worker', input, settings);
  return { ...built, map: built.map && withPortableSources(built.map) };
}

/** Bundles the user's own worker. Imports of Workbox and of Switchyard lead to our packages. */
export function bundleFile(swSrc: string, swDest: string, settings: Settings): Promise<Bundle> {
  const input = {
    entryPoints: [swSrc],
    absWorkingDir: process.cwd(),
    outfile: swDest,
    plugins: [resolveWorkbox.esbuild()],
  };
  return bundle(swSrc, input, settings);
}

/** The worker at `path`, and its source map beside it. */
export function filesOf({ code, map }: Pick<Bundle, 'code' | 'map'>, path: string): OutputFile[] {
  if (!map) return [{ path, text: code }];
  const comment = `//# sourceMappingURL=${encodeURIComponent(basename(path))}.map\n`;
  return [
    { path, text: code + comment },
    { path: `${path}.map`, text: map },
  ];
}
