import { existsSync, watch } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { BuildError } from '../BuildError';
import { toPath } from '../files/toPath';
import { generateSW } from '../generateSW';
import { injectManifest } from '../injectManifest';
import type { InjectManifestOptions } from '../types';
import { loadConfig } from './loadConfig';
import type { Flags } from './parseArguments';
import { resultText } from './report';

export interface Output {
  result(data: object, text: string): void;
  failure(error: unknown): void;
}

/** A site's build writes many files in a burst. */
const QUIET_MS = 100;

/** Calls `rebuild` after the site or the worker's source has changed, one call at a time. */
function onChange(
  { globDirectory, swSrc }: Partial<InjectManifestOptions>,
  written: readonly string[],
  rebuild: () => Promise<unknown>,
  report: (error: unknown) => void,
): void {
  let timer: NodeJS.Timeout | undefined;
  let last: Promise<unknown> = Promise.resolve();
  const changed = (path: string): void => {
    if (written.includes(path) || basename(path).startsWith('.switchyard-')) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      last = last.then(rebuild).catch(report);
    }, QUIET_MS);
  };
  if (globDirectory !== undefined) {
    const root = toPath(globDirectory);
    if (!existsSync(root)) {
      throw new BuildError(
        `--watch cannot watch ${root}, because there is no such folder. Build the site once first, or correct globDirectory.`,
      );
    }
    watch(root, { recursive: true }, (_, name) => changed(join(root, name ?? ''))).on(
      'error',
      report,
    );
  }
  if (swSrc) {
    // Its folder, because editors save by replacing the file.
    const source = toPath(swSrc);
    watch(dirname(source), (_, name) => {
      if (name === basename(source)) changed(source);
    }).on('error', report);
  }
}

/** workbox-cli's two commands: the function of that name, with the options in a file. */
export async function runWorkboxCommand(
  command: 'generateSW' | 'injectManifest',
  file: string | undefined,
  flags: Flags,
  output: Output,
): Promise<void> {
  const config = await loadConfig(file ?? flags.config);
  if (!config) {
    throw new BuildError(
      `${command} needs a configuration, and there is no switchyard.config.* or workbox-config.* here. Name the file, or use: switchyard build <folder>`,
    );
  }
  // Both functions check what they are given.
  const options = config.options as unknown as InjectManifestOptions;
  const build = async (): Promise<string[]> => {
    const result = await { generateSW, injectManifest }[command](options);
    output.result(result, resultText(result, config.path));
    return result.filePaths;
  };
  const written = await build();
  if (!flags.watch) return;
  onChange(options, written, build, (error) => output.failure(error));
  // Not on stdout, which with --json holds only results.
  console.error('Watching for changes.');
}
