// Someone else could own the @switchyard scope on a public registry, so no install may ask for it.
import { once } from 'node:events';
import { createServer } from 'node:http';

/** Runs `use(url)` with a registry on loopback, where `answer(path, url)` gives each body. */
export async function withRegistry(answer, use) {
  const server = createServer((request, response) => {
    const body = answer(decodeURIComponent(request.url), url);
    response.writeHead(body ? 200 : 404).end(body ?? '{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/`;
  try {
    return await use(url);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

/** Runs `install(url)`, which points the scope at `url`. Rejects if anything was asked of it. */
export async function watchingScope(install) {
  const asked = [];
  const [outcome] = await Promise.allSettled([
    withRegistry((path) => void asked.push(path), install),
  ]);
  if (asked.length > 0) throw new Error(`The registry was asked for ${asked.join(', ')}`);
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}
