import { createServer } from 'node:http';
import { extname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const modes = ['normal', 'slow', '503', 'down'];
const SLOW_MS = 2500;
/** Lets a visitor see the files of an update or a save arrive. */
const PART_MS = 250;

const types = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.txt': 'text/plain',
};

/**
 * Serves the latest release, numbered answers under /api/, and the switch at /switch. The switch acts
 * on /api/ alone, so that a browser without the worker can still load the page and turn it back.
 * @param {(release: number) => Promise<Map<string, string>>} build
 */
export async function createSiteServer(build) {
  let release = 1;
  let files = await build(release);
  /** @type {Map<string, number>} */
  const counts = new Map();
  let mode = 'normal';

  /** @param {string} path */
  function nextAnswer(path) {
    counts.set(path, (counts.get(path) ?? 0) + 1);
    return JSON.stringify({ number: counts.get(path), time: Date.now() });
  }

  return createServer(async (request, response) => {
    /** @type {(status: number, extension: string, body: string) => void} */
    const send = (status, extension, body) => {
      const type = `${types[extension]}; charset=utf-8`;
      // Whatever the page shows as cached is then the worker's doing.
      response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' }).end(body);
    };
    const [path, query = ''] = request.url.split('?');

    if (path === '/switch') {
      if (request.method === 'PUT') {
        if (!modes.includes(query)) return send(400, '.txt', `Use one of: ${modes.join(', ')}`);
        mode = query;
      }
      return send(200, '.txt', mode);
    }
    if (path === '/release' && request.method === 'PUT') {
      try {
        files = await build(++release);
        return send(200, '.txt', String(release));
      } catch (error) {
        console.error(error.message);
        return send(500, '.txt', 'the build failed. See the terminal.');
      }
    }
    const isSaving = path.startsWith('/handbook/') && request.headers['sec-fetch-dest'] === 'empty';
    if (isSaving || (path.startsWith('/parts/') && release > 1)) await sleep(PART_MS);
    if (path === '/first-copy') return send(200, '.json', nextAnswer(path));
    if (path.startsWith('/api/')) {
      if (mode === 'down') return request.socket.destroy();
      if (mode === '503') return send(503, '.txt', 'Service unavailable');
      if (mode === 'slow') await sleep(SLOW_MS);
      return send(200, '.json', nextAnswer(path));
    }
    const file = path === '/' ? '/index.html' : path;
    if (files.has(file)) send(200, extname(file), files.get(file));
    else send(404, '.txt', 'Not found');
  });
}
