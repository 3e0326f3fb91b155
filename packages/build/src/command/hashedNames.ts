import { posix } from 'node:path';

// A name that is wrongly taken for a hash is never updated, and one that is missed only costs a
// static rule. So every rule here errs towards "no", and pages and data never count.
const CODE = /\.(m?js|css|wasm)$/;
const MEDIA = /\.(woff2?|[ot]tf|svg|png|jpe?g|gif|webp|avif)$/;

/** Folders that SvelteKit and Astro fill with hashed files alone. */
const RESERVED_FOLDER = /(^|\/)(_app\/immutable|_astro)\//;

/**
 * `main.3f9a1c2b.js`. After a hyphen, only code counts, and only with a hash of the length that
 * Next.js, webpack or Sprockets writes. Others are often ids: `user-3f9a1c2b.png`, or the
 * `main-d8fd2060.js` of webpack's `splitChunks.maxSize`, which keeps its name as its content changes.
 */
function hasHexHash(name: string): boolean {
  const pattern = CODE.test(name)
    ? /.(?:\.|-(?=(?:\w{16}|\w{20}|\w{64})\.))([\da-f]{8,64})(\.(chunk|bundle|min))?\.\w+$/
    : /.\.([\da-f]{8,64})\.\w+$/;
  const hash = pattern.exec(name)?.[1] ?? '';
  const isUUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/.test(name);
  // Letters and digits alternate, which they do not in `20240101a` or `facade2024`.
  return !isUUID && (hash.match(/\d+|[a-f]+/g)?.length ?? 0) >= 4;
}

const viteHashOf = (name: string): string | undefined => /.-([\w-]{8})\.\w+$/.exec(name)?.[1];

/** Unlike `Settings`, `OAuth2UI` or `v2-Final`. */
function looksRandom(hash: string): boolean {
  const runs = hash.match(/[A-Z]+|[a-z]+|\d+/g) ?? [];
  return /[A-Z]/.test(hash) && /[a-z]/.test(hash) && !/[a-z]{3}/.test(hash) && runs.length >= 5;
}

/** The files among `files` whose name surely changes with their content. */
export function hashedAmong(files: readonly string[]): Set<string> {
  // Vite's hashes are short and can spell anything, so its folder has to bear them out.
  const viteHashes = files
    .filter((file) => posix.dirname(file) === 'assets' && CODE.test(file))
    .map(viteHashOf);
  const isVite = viteHashes.length > 0 && viteHashes.every(Boolean);

  const isHashed = (file: string): boolean => {
    const name = posix.basename(file);
    if (!CODE.test(name) && !MEDIA.test(name)) return false;
    if (RESERVED_FOLDER.test(file) || hasHexHash(name)) return true;
    const inViteFolder = isVite && posix.dirname(file) === 'assets' && CODE.test(name);
    return inViteFolder && looksRandom(viteHashOf(name) ?? '');
  };
  return new Set(files.filter(isHashed));
}
