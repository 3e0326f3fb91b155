// What to make of a file that differs from the one that was built. docs/deploys.md explains each case.
import { isHTML } from '@switchyard/core/internal';
import { HASHED_NAME } from '../earlier/resemblance';
import type { Manifest, ReleaseFile } from '../Manifest';
import { CODE } from './checkContent';
import { readContent, sizeIn, type Content } from './contentHash';
import { Failure } from './failure';

/**
 * Why a stored file is only provisional. A `rewritten` one looks like the built file after a CDN has
 * been at it. A `suspect` one may be that too, but may as well be a maintenance page or a stale script.
 */
export type Doubt = 'rewritten' | 'suspect';

/** What a file's URL had in another release. */
export interface EarlierForm {
  hash: string;
  wasRewritten: boolean;
}

/** Whether `bytes` are the file with this hash plus one insertion, at an end or beside a main tag. */
async function isExtensionOf(hash: string, bytes: Uint8Array, text: string): Promise<boolean> {
  const size = sizeIn(hash);
  const extra = bytes.length - size;
  if (extra <= 0) return false;
  const besideTags = [...text.matchAll(/<\/?(head|body|html)\b[^>]*>/gi)]
    .slice(0, 8)
    .flatMap(({ 0: tag, index }) => [index - extra, index + tag.length]);
  for (const start of [0, size, ...besideTags]) {
    if (start < 0 || start > size) continue;
    const rest = bytes.slice(extra);
    rest.set(bytes.subarray(0, start));
    if ((await readContent(new Response(rest))).hash === hash) return true;
  }
  return false;
}

/** Whether a text that is shorter than it was built ends as no minifier would leave it. */
const isUnfinished = (text: string, isPage: boolean): boolean =>
  isPage
    ? !/>\s*$/.test(text) && /<html|<!doctype/i.test(text)
    : !/[;})\]/]\s*$/.test(text) && text.split(/[{([]/).length > text.split(/[})\]]/).length;

/** Whether a page names files with hashed names, and all of its scripts and styles among them are this release's. */
function namesOwnFiles(
  text: string,
  manifests: readonly Manifest[],
  needs: readonly string[],
): boolean {
  const named = (text.match(/[\w.~-]+\.(m?js|css)\b/g) ?? []).filter((name) =>
    HASHED_NAME.test(name),
  );
  const urls = [...needs, ...manifests.flatMap(({ files }) => [...files.keys()])];
  return named.length > 0 && named.every((name) => urls.some((url) => url.endsWith(`/${name}`)));
}

/** Gives the doubt about a file that does not have its hash, or the reason why it is surely the wrong one. */
export async function judge(
  { url, revision, hash = '', needs = [] }: ReleaseFile,
  response: Response,
  content: Content,
  earlier: readonly EarlierForm[],
  manifests: readonly Manifest[],
): Promise<Doubt | 'stale' | 'content-type' | 'cut-off'> {
  if (earlier.some((form) => form.hash === content.hash)) return 'stale';
  const { bytes } = content;
  const { pathname } = new URL(url);
  const isCode = CODE.test(pathname);
  const isPageName = /\/[^.]*$|\.x?html?$/i.test(pathname);
  // One character for each byte, so that an index in the one is an index in the other.
  const text = new TextDecoder('latin1').decode(bytes);
  // Where the host left the earlier file alone, an insertion into it may be this release's own.
  const extended = earlier.flatMap((form) => (form.wasRewritten ? form.hash : []));
  // The longest first, since one release's file can itself be an extension of another's.
  for (const known of [hash, ...extended].sort((one, other) => sizeIn(other) - sizeIn(one))) {
    if (bytes && (await isExtensionOf(known, bytes, text)))
      return known === hash ? 'rewritten' : 'stale';
  }
  if (!isPageName && /^\s*<(!doctype h|html)/i.test(text)) return 'content-type';
  const isText = isCode || isPageName || pathname.endsWith('.json');
  const isShort = bytes && bytes.length < sizeIn(hash);
  if (isShort && (!text || (isText && isUnfinished(text, isPageName)))) return 'cut-off';
  // No other release has a file of the same hashed name, and an old picture breaks no page.
  const isLikely = isHTML(response) ? namesOwnFiles(text, manifests, needs) : !revision || !isText;
  return isLikely ? 'rewritten' : 'suspect';
}

/**
 * Throws if the host has gone on to a release without this file, since what it gave for the file is
 * then that release's. The worker's script holds the manifest, however a CDN has altered it.
 */
export async function assertHostHas(files: readonly ReleaseFile[]): Promise<void> {
  if (files.length === 0) return;
  const script = await fetch(location.href, { cache: 'no-store' });
  const text = await script.text();
  // A script with no hash at all may import the one that has them.
  const hasHashes = /["'`]\d+:[\w+/]{12}["'`]/.test(text);
  const gone = files.find(
    ({ hash = '', listedIn = hash }) =>
      !script.ok || /^\s*</.test(text) || (hasHashes && !text.includes(listedIn)),
  );
  if (gone) throw new Failure({ url: gone.url, reason: 'superseded' });
}
