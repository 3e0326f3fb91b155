import { toPath } from './files/toPath';
import { manifestFromFolder } from './manifest/fromFolder';
import { toResult } from './manifest/Manifest';
import { validate } from './options/validate';
import { planRelease, writeRelease } from './release/planRelease';
import type { BuildResult, GenerateSWOptions } from './types';
import { bundleSource, filesOf } from './worker/bundle';
import { missingImports } from './worker/missingImports';
import { lostEditWarnings } from './worker/signature';
import { isWorkboxRuntime, isWorkerFile } from './worker/workerFiles';
import { workerSource } from './worker/workerSource';

/** Writes a whole worker, in one file, that precaches the files and has the routes of `options`. */
export async function generateSW(options: GenerateSWOptions): Promise<BuildResult> {
  const optionWarnings = validate('generateSW', options);
  const swDest = toPath(options.swDest);
  // As in Workbox, an empty name is no folder here, not the working directory.
  const globDirectory = options.globDirectory || undefined;
  const isWorker = (path: string): boolean =>
    isWorkerFile(path, swDest) || (!options.inlineWorkboxRuntime && isWorkboxRuntime(path, swDest));
  const manifest = await manifestFromFolder({ ...options, globDirectory }, { isWorker, swDest });
  const release = planRelease(manifest, options, { swDest, verifiesByDefault: true });
  const { count, size, warnings } = toResult({ ...manifest, entries: release.installed });
  const worker = workerSource(release.entries, options, warnings, release.groups);
  const bundle = await bundleSource(worker.source, options);
  const files = filesOf(bundle, swDest);
  optionWarnings.push(...missingImports(options), ...lostEditWarnings(swDest));
  writeRelease(files, release);
  return {
    count,
    size,
    filePaths: files.map(({ path }) => path),
    warnings: [...optionWarnings, ...warnings, ...worker.warnings, ...bundle.warnings],
  };
}
