// What a real VitePress site of 1,000 pages costs a visitor: at first, and after a one-word edit.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, extname, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { seeded } from './interleave';
import { figure } from './report';

export const largeSiteColumns = ['VitePress, 1,000 pages, kB on the wire', 'First visit', 'Update'];

const PAGES = 1000;
const VITEPRESS = '1.6.4';
const PAGE = '/guide/page-500';

/** Building takes minutes, so the two releases stay here for the next run. */
const project = join(tmpdir(), `switchyard-bench-vitepress-${VITEPRESS}`);

function write(path, text) {
  fs.mkdirSync(dirname(join(project, path)), { recursive: true });
  fs.writeFileSync(join(project, path), text);
}

function writePage(n, word) {
  const below = seeded(n + 1);
  const words = Array.from({ length: 300 }, () => below(20_000).toString(36));
  const next = `[The next page](./page-${(n + 1) % PAGES})`;
  write(`docs/guide/page-${n}.md`, `# Page ${n}\n\n${word} ${words.join(' ')}\n\n${next}\n`);
}

function buildReleases() {
  if (fs.existsSync(join(project, 'second/index.html'))) return;
  const run = (command, ...args) => execFileSync(command, args, { cwd: project, stdio: 'ignore' });
  const register = `navigator.serviceWorker?.register('/sw.js').catch(() => {})`;
  const head = [
    ['link', { rel: 'icon', href: 'data:,' }],
    ['script', {}, register],
  ];
  write('package.json', JSON.stringify({ type: 'module', dependencies: { vitepress: VITEPRESS } }));
  write(
    'docs/.vitepress/config.js',
    `export default ${JSON.stringify({ cleanUrls: true, head })};`,
  );
  const chapters = Array.from(
    { length: 20 },
    (_, n) => `- [Chapter ${n}](./guide/page-${n * 50 + 1})`,
  );
  write('docs/index.md', `# Home\n\n${chapters.join('\n')}\n`);
  for (let n = 0; n < PAGES; n++) writePage(n, 'first');
  run('npm', 'install', '--ignore-scripts', '--no-audit', '--no-fund');
  for (const edition of ['first', 'second']) {
    writePage(7, edition);
    run('npx', 'vitepress', 'build', 'docs', '--outDir', edition);
  }
}

const switchyard =
  (...flags) =>
  (folder) =>
    execFileSync(process.execPath, [
      resolve('packages/build/bin/switchyard.js'),
      'build',
      folder,
      ...flags,
    ]);

/** Each writes a worker into a folder. */
const contenders = {
  'No worker': () => {},
  'Switchyard, `--budget 300kB`': switchyard('--budget', '300kB'),
  Switchyard: switchyard(),
  Workbox: (folder) =>
    execFileSync(process.execPath, [
      '--input-type=commonjs',
      '-e',
      `const [, folder] = process.argv;
      require('workbox-build').generateSW({
        globDirectory: folder, swDest: folder + '/sw.js', globPatterns: ['**/*.{html,js,css,woff2}'],
        globIgnores: ['404.html'], dontCacheBustURLsMatching: /^assets\\//, sourcemap: false,
      });`,
      folder,
    ]),
};

const types = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
};

/** A static host that gzips, gives ETags, and lets hashed files be cached for good. It counts all that it sends. */
async function startHost() {
  const sockets = [];
  const host = {
    folder: '',
    sent: () => sockets.reduce((sum, socket) => sum + socket.bytesWritten, 0),
  };
  const server = createServer(({ url, headers }, response) => {
    const path = url.split('?')[0].replace(/\/$/, '/index.html');
    const file = [path, `${path}.html`].map((each) => join(host.folder, each)).find(fs.existsSync);
    if (!file) return response.writeHead(404).end();
    const body = fs.readFileSync(file);
    const etag = `"${createHash('md5').update(body).digest('hex')}"`;
    const type = types[extname(file)];
    response.setHeader('etag', etag);
    response.setHeader(
      'cache-control',
      path.startsWith('/assets/') ? 'max-age=31536000' : 'no-cache',
    );
    if (headers['if-none-match'] === etag) return response.writeHead(304).end();
    if (!type) return response.end(body);
    response
      .writeHead(200, { 'content-type': type, 'content-encoding': 'gzip' })
      .end(gzipSync(body));
  });
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(host, {
    origin: `http://127.0.0.1:${server.address().port}`,
    close: () => (server.close(), server.closeAllConnections()),
  });
}

/** Runs in the page. Starts the install of the host's worker, if it has one. */
async function startInstall() {
  const registration = await navigator.serviceWorker.register('/sw.js').catch(() => undefined);
  if (registration && !registration.installing) await registration.update();
  self.worker =
    registration && (registration.installing ?? registration.waiting ?? registration.active);
}

export async function* largeSiteRows(browser) {
  buildReleases();
  for (const [name, addWorker] of Object.entries(contenders)) {
    const host = await startHost();
    const { page } = await browser.newTab();
    const row = [name];
    for (const edition of ['first', 'second']) {
      host.folder = fs.mkdtempSync(join(tmpdir(), 'switchyard-bench-'));
      fs.cpSync(join(project, edition), host.folder, { recursive: true });
      addWorker(host.folder);
      const before = host.sent();
      await page.goto(host.origin + PAGE);
      await page.evaluate(startInstall);
      await page.waitForFunction(() => self.worker?.state !== 'installing', {
        timeout: 0,
        polling: 200,
      });
      if (await page.evaluate(() => self.worker?.state === 'redundant'))
        throw new Error(`${name} did not install.`);
      // For what the page prefetches and the worker checks afterwards.
      await new Promise((resolve) => setTimeout(resolve, 4000));
      row.push(figure((host.sent() - before) / 1000));
      fs.rmSync(host.folder, { recursive: true });
    }
    yield row;
    await page.close();
    host.close();
  }
}
