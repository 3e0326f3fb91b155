import { CheckError } from './CheckError';
import { parseSize } from './sizes';
import type { CheckOptions, Progress } from './types';
import { matcher } from './urls';

/** The options, checked and with their defaults. */
export interface Settings {
  isIgnored(url: string): boolean;
  maxPages: number;
  maxInstall: number;
  maxUpdate: number;
  timeoutMs: number;
  onProgress(progress: Progress): void;
}

export function toSettings(options: CheckOptions): Settings {
  const { ignore = [], maxPages = 50, timeoutSeconds = 30, maxInstall, maxUpdate } = options;
  if (!Number.isInteger(maxPages) || maxPages < 1) {
    throw new CheckError('--max-pages must be a whole number, 1 or more.');
  }
  if (!(timeoutSeconds > 0 && timeoutSeconds <= 3600)) {
    throw new CheckError('--timeout must be a number of seconds, above 0 and up to 3600.');
  }
  if (maxUpdate !== undefined && options.from === undefined) {
    throw new CheckError('--max-update needs --from, which names the release to update from.');
  }
  if (!Array.isArray(ignore)) throw new CheckError('ignore must be an array, such as ["/api/*"].');
  for (const pattern of ignore) {
    if (!/^(\/|\*|https?:\/\/[^/]+\/)/.test(pattern)) {
      throw new CheckError(`--ignore takes a path such as "/api/*" or "*.mp4", not "${pattern}".`);
    }
  }
  return {
    isIgnored: matcher(ignore),
    maxPages,
    maxInstall: maxInstall === undefined ? Infinity : parseSize(maxInstall, '--max-install'),
    maxUpdate: maxUpdate === undefined ? Infinity : parseSize(maxUpdate, '--max-update'),
    timeoutMs: timeoutSeconds * 1000,
    onProgress: (progress) => options.onProgress?.(progress),
  };
}
