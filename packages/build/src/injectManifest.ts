import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { BuildError, messageOf } from './BuildError';
import { readText } from './files/readText';
import { toPath } from './files/toPath';
import type { OutputFile } from './files/writeFiles';
import { manifestFromFolder } from './manifest/fromFolder';
import { toResult } from './manifest/Manifest';
import { validate } from './options/validate';
import { planRelease, writeRelease } from './release/planRelease';
import type { BuildResult, InjectManifestOptions } from './types';
import {
  DEFAULT_INJECTION_POINT,
  injectRelease,
  sourceMapURL,
  workboxWarnings,
  type Injection,
} from './worker/inject';
import { isWorkerFile } from './worker/workerFiles';

interface Output {
  files: OutputFile[];
  warnings: string[];
}

/** The worker with its source map, be that in the same file or beside it. */
function withMap(injection: Injection, url: string, swSrc: string, swDest: string): Output {
  const { code, fitMap } = injection;
  const worker = { path: swDest, text: code };
  try {
    const [, head, data] = /^(data:[^,]*;base64,)(.*)/.exec(url) ?? [];
    if (data) {
      const map = Buffer.from(fitMap(Buffer.from(data, 'base64').toString())).toString('base64');
      return { files: [{ path: swDest, text: code.replace(url, () => head + map) }], warnings: [] };
    }
    const from = resolve(dirname(swSrc), url);
    if (!existsSync(from)) throw new Error(`there is no ${from}`);
    const map = { path: resolve(dirname(swDest), url), text: fitMap(readText(from, 'the map')) };
    return { files: [worker, map], warnings: [] };
  } catch (error) {
    return {
      files: [worker],
      warnings: [
        `The source map of ${swSrc} was not updated: ${messageOf(error)}. Build that file again with its map, or remove its sourceMappingURL comment.`,
      ],
    };
  }
}

/** Copies a worker that is already bundled, with the manifest in place of its injection point. */
export async function injectManifest(options: InjectManifestOptions): Promise<BuildResult> {
  const optionWarnings = validate('injectManifest', options);
  const { injectionPoint = DEFAULT_INJECTION_POINT } = options;
  const [swSrc, swDest] = [toPath(options.swSrc), toPath(options.swDest)];
  const source = readText(swSrc, 'swSrc');
  if (swSrc === swDest && !source.includes(injectionPoint)) {
    throw new BuildError(
      `${swSrc} has no ${injectionPoint}. It is both swSrc and swDest, so an earlier run may have replaced it: build the file again, or give swDest another path. Otherwise write precacheAndRoute(${injectionPoint}) in the worker.`,
    );
  }

  const mapURL = sourceMapURL(source);
  const mapsAt = mapURL ? [swSrc, swDest].map((path) => resolve(dirname(path), mapURL)) : [];
  const isWorker = (path: string): boolean =>
    path === swSrc || mapsAt.includes(path) || isWorkerFile(path, swDest);
  const manifest = await manifestFromFolder(options, { isWorker, swDest });
  // By default the manifest is just as Workbox writes it.
  const release = planRelease(manifest, options, {
    swDest,
    code: source,
    verifiesByDefault: false,
  });
  const result = toResult({ ...manifest, entries: release.installed });

  const injection = injectRelease(source, injectionPoint, release, swSrc);
  const { files, warnings } = mapURL
    ? withMap(injection, mapURL, swSrc, swDest)
    : { files: [{ path: swDest, text: injection.code }], warnings: [] };
  writeRelease(files, release);
  return {
    count: result.count,
    size: result.size,
    filePaths: files.map(({ path }) => path),
    warnings: [
      ...optionWarnings,
      ...result.warnings,
      ...warnings,
      ...workboxWarnings(source, swSrc),
    ],
  };
}
