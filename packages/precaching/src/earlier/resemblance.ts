import { CODE } from '../install/checkContent';
import type { Manifest } from '../Manifest';

/** A file name with a bundler's hash: eight characters of base64 that are not a word, or of hex. */
export const HASHED_NAME = /[^/]*(?:[.-](?=[\w-]*[\dA-Z])[\w-]{8}|[\da-f]{8})(\.[a-z][a-z\d.]*)$/;

/** A part of a name or folder that holds a version or hash. In a script's path, any number may be one. */
const VERSION = /[.-][\da-f]*\d[\da-f]*(?=\.)|\/[\w-]{20,}(?=\/)/g;

/** A URL with whatever changes from release to release blanked out, if it has any such part. */
function shapeOf(url: string): string | undefined {
  const [, origin, path = ''] = /(.+?\/\/[^/]+)(.*)/.exec(url) ?? [];
  let shape = path.replace(HASHED_NAME, '#$1').replace(VERSION, '#');
  if (CODE.test(path)) shape = shape.replace(/\d+/g, '#');
  return shape === path ? undefined : origin + shape;
}

/** Gives a test for URLs that differ from one of this release's only in a hash or version. */
export function resemblanceTo(manifest: Manifest): (url: URL) => boolean {
  let shapes = new Set<string | undefined>();
  let indexed = 0;
  return ({ href }) => {
    const shape = shapeOf(href);
    if (!shape) return false;
    const { files } = manifest;
    if (indexed !== files.size) shapes = new Set([...files.keys()].map(shapeOf));
    indexed = files.size;
    return shapes.has(shape);
  };
}
