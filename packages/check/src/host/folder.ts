import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { extname, join, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { CheckError } from '../CheckError';
import { decoded } from '../urls';
import type { Reply, Source } from './Source';

const extensions = {
  'text/html; charset=utf-8': 'html htm',
  'text/css; charset=utf-8': 'css',
  'text/javascript; charset=utf-8': 'js mjs cjs',
  'text/plain; charset=utf-8': 'txt md',
  'text/csv; charset=utf-8': 'csv',
  'text/vtt; charset=utf-8': 'vtt',
  'application/json': 'json map',
  'application/manifest+json': 'webmanifest',
  'application/xml': 'xml rss atom',
  'application/wasm': 'wasm',
  'application/pdf': 'pdf',
  'image/svg+xml': 'svg',
  'image/jpeg': 'jpg jpeg',
  'image/x-icon': 'ico',
  'audio/mpeg': 'mp3',
  'audio/mp4': 'm4a',
  'image/*': 'png gif webp avif bmp',
  'font/*': 'woff woff2 ttf otf',
  'audio/*': 'wav ogg flac aac',
  'video/*': 'mp4 webm',
};

function typeOf(file: string): string {
  const extension = extname(file).slice(1).toLowerCase();
  const entry = Object.entries(extensions).find(([, list]) => list.split(' ').includes(extension));
  return entry?.[0].replace('*', extension) ?? 'application/octet-stream';
}

const plain = (status: number, text: string, headers: OutgoingHttpHeaders = {}): Reply => ({
  status,
  headers: { 'content-type': 'text/plain', 'cache-control': 'no-cache', ...headers },
  body: [Buffer.from(text)],
});

/** One range of a file, which is what media elements ask for. */
function rangeOf(header: string | undefined, length: number): [number, number] | undefined {
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(header ?? '') ?? [];
  const [start, end] = [Number(first), Math.min(last ? Number(last) : Infinity, length - 1)];
  return start <= end ? [start, end] : undefined;
}

async function fileReply(request: IncomingMessage, file: string, status = 200): Promise<Reply> {
  const content = await readFile(file);
  const type = typeOf(file);
  const etag = `W/"${createHash('sha1').update(content).digest('base64url')}"`;
  // `no-cache` makes the browser ask each time, so its HTTP cache cannot answer offline.
  const headers = { 'content-type': type, 'cache-control': 'no-cache', etag };
  const reply = (code: number, body: Buffer, more: OutgoingHttpHeaders = {}): Reply => ({
    status: code,
    headers: { ...headers, ...more, 'content-length': body.length },
    body: [body],
  });

  if (status === 200) {
    if (request.headers['if-none-match'] === etag) return { status: 304, headers, body: [] };
    const range = rangeOf(request.headers.range, content.length);
    if (range) {
      return reply(206, content.subarray(range[0], range[1] + 1), {
        'content-range': `bytes ${range.join('-')}/${content.length}`,
      });
    }
  }
  const compress =
    /text|json|xml|wasm|ttf|otf/.test(type) && request.headers['accept-encoding']?.includes('gzip');
  if (!compress) return reply(status, content);
  return reply(status, await promisify(gzip)(content), { 'content-encoding': 'gzip' });
}

const statOf = (path: string): Promise<Awaited<ReturnType<typeof stat>> | null> =>
  stat(path).catch(() => null);

/** Serves a folder as a static host does: with clean URLs, gzip, ETags and its own 404.html. */
export async function folderSource(folder: string, base: string): Promise<Source> {
  const root = resolve(folder);
  if (!(await statOf(root))?.isDirectory()) {
    throw new CheckError(
      `There is no folder "${folder}". Build the site first, or give a URL such as http://localhost:3000.`,
    );
  }
  async function find(path: string): Promise<string | undefined> {
    const file = join(root, path);
    const isInside = file.startsWith(join(root, sep));
    return isInside && (await statOf(file))?.isFile() ? file : undefined;
  }

  return async (request) => {
    if (request.method !== 'GET' && request.method !== 'HEAD') return plain(405, 'Not allowed');
    const { pathname, search } = new URL(`http://host${request.url}`);
    const redirect = (to: string): Reply =>
      plain(301, '', { location: to.replace(/^\/+/, '/') + search });
    if (`${pathname}/` === base) return redirect(base);
    if (!pathname.startsWith(base)) return plain(404, 'Not found');

    const path = decoded(pathname.slice(base.length));
    if (pathname.endsWith('/')) {
      const index = await find(`${path}index.html`);
      if (index) return fileReply(request, index);
      if (await find(`${path.slice(0, -1)}.html`)) return redirect(pathname.slice(0, -1));
    } else {
      const file = (await find(path)) ?? (await find(`${path}.html`));
      if (file) return fileReply(request, file);
      if (await find(`${path}/index.html`)) return redirect(`${pathname}/`);
    }
    const notFound = await find('404.html');
    return notFound ? fileReply(request, notFound, 404) : plain(404, 'Not found');
  };
}
