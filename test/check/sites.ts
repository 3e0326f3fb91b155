// Sites for the check to judge, and the three kinds of worker that it must work with.
import { execFile } from 'node:child_process';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { tempFolder } from '../build/tempFolder';

export const node = (args, options?) => promisify(execFile)(process.execPath, args, options);

export const command = join(process.cwd(), 'packages/build/bin/switchyard.js');

export const register = `<script>navigator.serviceWorker.register('/sw.js')</script>`;

export const page = (title, body = '', registration = register) =>
  `<!doctype html><title>${title}</title><link rel="icon" href="data:,"><h1>${title}</h1>${body}${registration}`;

export const links = (...urls) => urls.map((url) => `<a href="${url}">link</a>`).join(' ');

/** A client router, which fetches a page's data with a query. `onError` is its code for a failure. */
export const router = (query, onError = `show('500')`) => `
  const show = (title) => (document.title = document.querySelector('h1').textContent = title);
  addEventListener('click', async (event) => {
    const { pathname } = event.target;
    if (pathname !== '/post') return;
    event.preventDefault();
    try {
      const { title } = await (await fetch('/post.json${query}')).json();
      history.pushState(null, '', pathname);
      show(title);
    } catch {
      ${onError};
    }
  });`;

export const blog = ({ query = '', onError = undefined, edition = 'first' } = {}) => ({
  'index.html': page('Home', `${links('/post')}<script src="/app.js"></script>`),
  'post.html': page('Post', links('/')),
  'post.json': JSON.stringify({ title: 'Post', edition }),
  'app.js': `${router(query, onError)} // ${edition}`,
});

/** Precaches the files, cache first. It neither claims its first page nor skips waiting. */
export const handWritten = (paths, version = 'v1') => `
  addEventListener('install', (event) => event.waitUntil(
    caches.open('${version}').then((cache) => cache.addAll(${JSON.stringify(paths)}))));
  addEventListener('activate', (event) => event.waitUntil(caches.keys().then((names) =>
    Promise.all(names.filter((name) => name !== '${version}').map((name) => caches.delete(name))))));
  addEventListener('fetch', (event) => event.respondWith(
    caches.match(event.request).then((stored) => stored ?? fetch(event.request))));`;

const generate = (library) => async (files, options) => {
  const folder = tempFolder(files);
  const config = JSON.stringify({
    globDirectory: folder,
    globPatterns: ['**/*'],
    swDest: join(folder, 'sw.js'),
    sourcemap: false,
    globIgnores: options?.without ?? [],
    // Workbox takes seconds to minify, and logs in development.
    ...(library === 'workbox-build' && { mode: 'development', disableDevLogs: true }),
  });
  await node(['--input-type=commonjs', '-e', `require('${library}').generateSW(${config})`]);
  return folder;
};

/** Each writes a folder with these files and a worker that precaches them, but for `without`. */
export const makers = {
  Switchyard: generate('@switchyard/build'),
  Workbox: generate('workbox-build'),
  'hand-written': async (files, options?) => {
    const paths = Object.keys(files)
      .filter((name) => !options?.without?.includes(name))
      .map((name) => `/${name.replace(/(index)?\.html$/, '')}`);
    return tempFolder({ ...files, 'sw.js': handWritten(paths, options?.version) });
  },
};

/** Each finding as its kind and its path. */
export const summary = (findings) =>
  findings.map(({ kind, url }) => `${kind} ${url.replace(/^http:\/\/[^/]+/, '')}`).sort();

/** A server on a free loopback port. `seen` lists its requests, and `connections` counts them all. */
export async function listen(handler) {
  const state = { seen: [], connections: 0 };
  const server = createServer((request, response) => {
    state.seen.push(`${request.method} ${request.url}`);
    handler(request, response);
  }).on('connection', () => state.connections++);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  const close = () => server.close().closeAllConnections();
  return Object.assign(state, { port, origin: `http://127.0.0.1:${port}`, close });
}
