import { posix } from 'node:path';
import type { Framework } from '../frameworks/Framework';

// One file that the host does not serve fails the whole install, and fetching a server's script
// would run it. So a file is precached only if its type is one that pages load.
const WEB_TYPES =
  /\.(html?|xhtml|[cm]?js|css|wasm|json|geojson|webmanifest|xml|txt|md|csv|tsv|pdf|svg|a?png|jpe?g|gif|webp|avif|jxl|bmp|ico|cur|woff2?|[ot]tf|mp[34]|m4[av]|aac|og[agv]|opus|wav|flac|webm|vtt|gl[bt]f?|bin|data)$/i;

const objections: [RegExp, string][] = [
  [/\.map$/, 'it is a source map'],
  [/\.(gz|br|zst)$/, 'it is a compressed copy'],
  [/^(404|500|50x)(\.html|\/index\.html)$/, 'hosts answer it with an error status'],
  [/^((robots|ads|humans)\.txt|sitemap.*\.xml)$|\.LICENSE\.txt$/, 'no page loads it'],
  [
    /^(_headers|_redirects|_routes\.json|_worker\.js(\/.*)?|CNAME|web\.config|netlify\.toml|(vercel|firebase|staticwebapp\.config)\.json)$/,
    'it is for the host',
  ],
  [
    /^(package(-lock)?\.json|[jt]sconfig.*\.json|README\.md|(switchyard\.config|workbox-config)\.\w+)$/,
    'it belongs to the project, not the site',
  ],
];

/** Why a site that names no `globPatterns` goes without this file, if it does. */
export function objectionTo(file: string, framework?: Framework): string | undefined {
  const found = [...(framework?.leaveOut ?? []), ...objections].find(([pattern]) =>
    pattern.test(file),
  );
  if (found) return found[1];
  return WEB_TYPES.test(posix.basename(file)) || framework?.dataFiles?.test(file)
    ? undefined
    : 'its type is unknown (to precache it, list every type that you need in globPatterns)';
}
