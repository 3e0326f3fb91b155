import { isCode } from '../install/checkContent';
import type { Manifest } from '../manifest';

const folderOf = (url: string): string => url.replace(/[^/?]*(\?.*)?$/, '');

/**
 * Gives a test for URLs that could be an earlier release's: a file in a folder that this release
 * uses, or code from an origin that it uses.
 */
export function resemblanceTo(manifest: Manifest): (url: URL) => boolean {
  let folders = new Set<string>();
  let indexed = 0;
  return (url) => {
    if (!/\.\w+$/.test(url.pathname)) return false;
    if (isCode(url) && url.origin === location.origin) return true;
    if (indexed !== manifest.size) folders = new Set([...manifest.keys()].map(folderOf));
    indexed = manifest.size;
    return isCode(url)
      ? [...folders].some((folder) => folder.startsWith(`${url.origin}/`))
      : folders.has(folderOf(url.origin + url.pathname));
  };
}
