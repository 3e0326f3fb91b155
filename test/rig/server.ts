import { once } from 'node:events';
import { createServer } from 'node:http';

const types = {
  html: 'text/html; charset=utf-8',
  js: 'text/javascript',
  css: 'text/css',
  json: 'application/json',
};

const usedPorts = new Set();

/** The system hands a closed port out again, while the browser still has that origin's worker and storage. */
async function listenOnNewPort(server) {
  for (;;) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address();
    if (!usedPorts.has(port)) return (usedPorts.add(port), port);
    await once(server.close(), 'close');
  }
}

/**
 * A loopback server on a new port, and so a fresh origin with fresh storage.
 *
 * A route is a reply or a function `(request, response) => reply`. A reply is a body or
 * `{status, headers, body}`; a function that returns nothing has taken Node's `response` over.
 * `request` is `{method, url, path, query, headers, body, hit}`, where `hit` counts this path from 1.
 * The route `*` takes every other path. Without it they answer `<path> <hit>`.
 */
export async function startServer(routes = {}) {
  const table = new Map(Object.entries(routes));
  const requests = [];
  const hits = new Map();
  let isDown = false;

  const server = createServer(async (incoming, response) => {
    if (isDown) return incoming.socket.destroy();
    const { pathname: path, searchParams: query } = new URL(`http://server${incoming.url}`);
    const chunks = await incoming.toArray().catch(() => undefined);
    if (!chunks) return;
    hits.set(path, (hits.get(path) ?? 0) + 1);
    const { method, url, headers } = incoming;
    const request = {
      method,
      url,
      path,
      query,
      headers,
      body: Buffer.concat(chunks),
      hit: hits.get(path),
    };
    requests.push(request);

    response.setHeader('cache-control', 'no-store');
    response.setHeader('content-type', types[path.split('.').pop()] ?? 'text/plain');
    // Browsers silently send a request again when a reused connection breaks, which skews counts.
    response.setHeader('connection', 'close');
    const route = table.get(path) ?? table.get('*') ?? `${path} ${request.hit}`;
    const reply = typeof route === 'function' ? await route(request, response) : route;
    if (reply === undefined) return;
    const isBody = typeof reply === 'string' || reply instanceof Uint8Array;
    const {
      status = 200,
      headers: replyHeaders = {},
      body = '',
    } = isBody ? { body: reply } : reply;
    response.statusCode = status;
    for (const [name, value] of Object.entries(replyHeaders)) response.setHeader(name, value);
    response.end(body);
  });
  const port = await listenOnNewPort(server);

  return {
    origin: `http://127.0.0.1:${port}`,
    /** The same server under a second origin. */
    otherOrigin: `http://localhost:${port}`,
    /** Every request that arrived while the server was up. */
    requests,
    hits: (path) => hits.get(path) ?? 0,
    route: (path, route) => void table.set(path, route),
    /** Breaks every connection, now and until `up`. */
    down() {
      isDown = true;
      server.closeAllConnections();
    },
    up() {
      isDown = false;
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
