import { buildSite } from './build.js';
import { createSiteServer } from './server.js';

/** @param {string} message */
function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Serves the site on loopback, on `PORT` or 8080, and prints its URL. */
export async function startExample() {
  const port = process.env.PORT || '8080';
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    fail(`PORT must be a number from 0 to 65535, not "${port}".`);
  }
  const server = await createSiteServer(buildSite);
  server.on('error', (error) => {
    const cause =
      error.code === 'EADDRINUSE' ? 'is already in use' : `cannot be used (${error.code})`;
    fail(`Port ${port} ${cause}. Choose another with PORT, or a free one with: PORT=0 npm start`);
  });
  server.listen(Number(port), '127.0.0.1', () => {
    console.log(`The example is at http://127.0.0.1:${server.address().port}/ (Ctrl+C stops it)`);
  });
}
