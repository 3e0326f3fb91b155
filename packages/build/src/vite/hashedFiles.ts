import { posix } from 'node:path';
import type { Rollup } from 'vite';

/** Whether `fileName` is what the pattern, such as `assets/[name]-[hash][extname]`, makes of a name with a hash. */
function followsHashedPattern(pattern: string, { fileName, names }: Rollup.OutputAsset): boolean {
  // An asset that a plugin has named in full, as a page is, did not come from the pattern.
  const isNamedInFull = names.every((name) => posix.basename(name) === posix.basename(fileName));
  if (isNamedInFull || !pattern.includes('[hash')) return false;
  const source = pattern.replace(
    /\[(\w+)(?::(\d+))?\]|\W/g,
    (text, part?: string, length = '8') => {
      if (!part) return `\\${text}`;
      return part === 'hash' ? `[\\w-]{${length}}` : '.*';
    },
  );
  return new RegExp(`^${source}$`).test(fileName);
}

/** The files of a bundle that the bundler has named by their content. */
export function hashedFiles(
  bundle: Rollup.OutputBundle,
  { assetFileNames }: Rollup.NormalizedOutputOptions,
): string[] {
  const isHashed = (file: Rollup.OutputBundle[string]): boolean => {
    // Until a chunk's content is final, its name has a placeholder for the hash.
    if (file.type === 'chunk') return /!~\{[\w$]+\}~/.test(file.preliminaryFileName);
    if (file.names.length === 0) return false;
    const asset = file as Rollup.PreRenderedAsset;
    const pattern = typeof assetFileNames === 'function' ? assetFileNames(asset) : assetFileNames;
    return followsHashedPattern(pattern, file);
  };
  return Object.values(bundle)
    .filter(isHashed)
    .map(({ fileName }) => fileName);
}
