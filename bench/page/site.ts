// The site that is loaded: a shell, 1.2 MB of real scripts, 30 images, and chunks that it does not load.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import { seeded } from '../interleave';

const plugins = ['babel', 'estree', 'markdown', 'postcss', 'yaml'];

const hashOf = (body) => createHash('sha256').update(body).digest('hex').slice(0, 8);

const hashed = (name, extension, type, body) => ({
  url: `/assets/${name}-${hashOf(body)}.${extension}`,
  revision: null,
  type,
  body,
});

/** 48 by 48 pixels of noise, which is 7 kB. */
function png(seed) {
  const below = seeded(seed);
  const uint32 = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const chunk = (name, data) => {
    const named = Buffer.concat([Buffer.from(name), data]);
    return [uint32(data.length), named, uint32(crc32(named))];
  };
  const line = () => [0, ...Array.from({ length: 48 * 3 }, () => below(256))];
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    ...chunk('IHDR', Buffer.concat([uint32(48), uint32(48), Buffer.from([8, 2, 0, 0, 0])])),
    ...chunk('IDAT', deflateSync(Buffer.from(Array.from({ length: 48 }, line).flat()))),
    ...chunk('IEND', Buffer.alloc(0)),
  ]);
}

/** `count` files, as `{url, revision, type, body}`. The shell loads `loaded` of them. */
export function makeSite(count) {
  const scripts = ['standalone', ...plugins.map((name) => `plugins/${name}`)].map((path) =>
    hashed(
      path.split('/').pop(),
      'js',
      'text/javascript; charset=utf-8',
      readFileSync(`node_modules/prettier/${path}.js`),
    ),
  );
  const images = Array.from({ length: 30 }, (_, n) => hashed('photo', 'png', 'image/png', png(n)));
  const body = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
    ${scripts.map(({ url }) => `<script defer src="${url}"></script>`).join('')}
    <h1>A page</h1>${images.map(({ url }) => `<img src="${url}" width="48" height="48">`).join('')}`;
  const shell = { url: '/index.html', revision: hashOf(body), type: 'text/html', body };
  const loaded = scripts.length + images.length;
  const chunks = Array.from({ length: count - loaded - 1 }, (_, n) =>
    hashed(`chunk${n}`, 'js', 'text/javascript', `export default ${n};`),
  );
  const files = [shell, ...[...scripts, ...images, ...chunks].sort(byUrl)];
  return { files, loaded };
}

const byUrl = (a, b) => (a.url < b.url ? -1 : 1);

/** Runs in the loaded page: how long it took, whether it works, and who served what. */
export function inspectPage() {
  const sourceOf = ({ workerFinalSourceType, workerStart }) => {
    if (workerFinalSourceType === 'cache') return 'rule';
    return workerStart > 0 ? 'handler' : 'browser';
  };
  const [navigation] = performance.getEntriesByType('navigation');
  return {
    ms: navigation.loadEventStart,
    works:
      typeof self.prettier?.format === 'function' &&
      Object.keys(self.prettierPlugins ?? {}).length === document.scripts.length - 1 &&
      [...document.images].every(({ naturalWidth }) => naturalWidth > 0),
    sources: [navigation, ...performance.getEntriesByType('resource')].map(sourceOf),
  };
}
