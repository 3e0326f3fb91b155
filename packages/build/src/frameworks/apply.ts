// Turns a framework's description into the command's options.
import { copyFileSync, linkSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { GenerateSWOptions, ManifestTransform } from '../types';
import { isWorkerFile } from '../worker/workerFiles';
import type { Framework } from './Framework';

/** A text as the source of a RegExp that matches it. */
export const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

const exactly = (name: string): RegExp => new RegExp(`^${escaped(name)}$`);

/** The defaults that the framework calls for in a generated worker. */
export function defaultsOf({ ignoredParameters, options }: Framework): Partial<GenerateSWOptions> {
  if (!ignoredParameters) return { ...options };
  const ignored = [/^utm_/, /^fbclid$/, ...ignoredParameters.map(exactly)];
  return { ignoreURLParametersMatching: ignored, ...options };
}

/** The user's list replaces the framework's, and without the router's parameters links fail offline. */
export function parameterWarnings(framework: Framework, own: RegExp[] | undefined): string[] {
  const isLost = (name: string): boolean => !own?.some((pattern) => name.search(pattern) >= 0);
  const lost = own ? (framework.ignoredParameters ?? []).filter(isLost) : [];
  if (lost.length === 0) return [];
  return [
    `${framework.name} adds the query parameters ${lost.join(', ')} to its requests, and your ignoreURLParametersMatching does not match them, so links will fail offline. Add patterns for them, or remove the option.`,
  ];
}

export const renaming =
  (urlOf: (file: string) => string): ManifestTransform =>
  (entries) => ({ manifest: entries.map((entry) => ({ ...entry, url: urlOf(entry.url) })) });

/**
 * Runs `work` on a temporary folder in which `files` lie as they are served, so that globs and
 * flags name them as they do in any other site.
 */
export async function withLaidOut<T>(
  files: ReadonlyMap<string, string>,
  swDest: string,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'switchyard-site-'));
  try {
    for (const [file, source] of files) {
      if (isWorkerFile(source, swDest)) continue;
      const target = join(folder, file);
      mkdirSync(dirname(target), { recursive: true });
      try {
        linkSync(realpathSync(source), target);
      } catch {
        // The temporary folder is on another disk.
        copyFileSync(source, target);
      }
    }
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
