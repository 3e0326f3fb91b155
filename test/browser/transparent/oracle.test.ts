// One table of requests runs with no worker, through the barest worker that does the job, and
// through ours. Whatever a server or the page then sees with ours, it saw with one of the others.
import { inEachBrowser, startServer } from '../../rig';
import { html, replaceWorker, worker } from './support';
import { answer, askAll, makeTable, urlOf } from './table';

const table = makeTable(Number(process.env.SEED ?? 11));

/** What a manifest could list. A redirected page is rebuilt on purpose, and has its own test. */
const precachable = table.filter(
  ({ by, status, redirect, vary, init }) =>
    !status &&
    !init?.method &&
    vary !== '*' &&
    (!redirect || (redirect === 'near' && by !== 'frame' && !init?.redirect)),
);

const bareWorker = (files) => `
  self.addEventListener('install', (event) =>
    event.waitUntil(caches.open('files').then((cache) => cache.addAll(${JSON.stringify(files)}))));
  const lanes = {
    fetch: ({ request }) => fetch(request),
    precache: ({ request }) => caches.match(request, { ignoreVary: true }),
    async cache({ request }) {
      const cache = await caches.open('runtime');
      const copy = await cache.match(request);
      if (copy) return copy;
      const response = await fetch(request);
      if (response.status === 200) await cache.put(request, response.clone()).catch(() => {});
      return response;
    },
    async tamper({ request }) {
      const response = await fetch(request, { referrerPolicy: 'no-referrer' });
      return response.status === 200 ? new Response(response.body, response) : response;
    },
  };
  self.addEventListener('fetch', (event) => {
    const lane = lanes[new URL(event.request.url).pathname.split('/')[2]];
    event.handled.catch(() => {});
    if (lane) event.respondWith(lane(event).catch(() => Response.error()));
  });`;

const routesFor = (handlers) =>
  Object.entries(handlers)
    .map(
      ([lane, source]) => `{
        const handler = ${source};
        for (const method of ['GET', 'HEAD', 'POST']) route('/lanes/${lane}/', handler, method);
      }`,
    )
    .join('\n');

/** `CacheOnly` is left out: it has no answer to a first request. */
const storing = (options) =>
  Object.fromEntries(
    ['CacheFirst', 'NetworkFirst', 'StaleWhileRevalidate'].map((name) => [
      name,
      `new ${name}({ cacheName: '${name}', ${options} })`,
    ]),
  );

const inspect = (row) => JSON.stringify(row).replaceAll('"', '');

function flatten(value, path) {
  if (typeof value !== 'object' || value === null) return [[path, value]];
  return Object.entries(value).flatMap(([key, inner]) => flatten(inner, `${path}.${key}`));
}

/** A line for each field in which `ours` saw what none of `oracles` saw, with the first such row. */
function differences(ours, oracles, sides = ['server', 'page']) {
  const lines = new Map();
  for (const id of Object.keys(ours)) {
    const [mine, ...theirs] = [ours, ...oracles].map((seen) =>
      Object.fromEntries(sides.flatMap((side) => flatten(seen[id][side], side))),
    );
    for (const field of Object.keys(Object.assign({}, mine, ...theirs))) {
      // Firefox raises an image's priority when layout gets to it, which is a matter of timing.
      if (field.endsWith('.priority') && table[id].by === 'image') continue;
      const allowed = new Set(theirs.map((other) => other[field]));
      if (allowed.has(mine[field])) continue;
      const wanted = [...allowed].map(String).join(' or ');
      const first = `${field} is ${mine[field]}, not ${wanted}, for ${inspect(table[id])}; rows`;
      lines.set(field, `${lines.get(field) ?? first} ${id}`);
    }
  }
  return [...lines.values()];
}

inEachBrowser(({ open, engine }) => {
  const servers = [];
  afterEach(() => servers.splice(0).forEach((server) => server.close()));

  /** A site whose page has a cookie and asks for client hints, and a CDN that gets the cookie too. */
  async function openStage() {
    const origins = {};
    const routes = { '*': answer(table, origins) };
    const page = html('', {
      'accept-ch': 'Sec-CH-DPR, Sec-CH-Viewport-Width, Sec-CH-UA-Arch',
      'set-cookie': 'session=1',
    });
    const site = await open({ routes: { ...routes, '/page': page } });
    const cdn = await startServer(routes);
    servers.push(cdn);
    Object.assign(origins, { origin: site.origin, cdn: cdn.origin });

    const portless = (seen, lane) =>
      JSON.parse(
        JSON.stringify(seen)
          .replaceAll(new URL(site.origin).host, 'site')
          .replaceAll(new URL(cdn.origin).host, 'cdn')
          .replaceAll(`/lanes/${lane}/`, '/'),
      );

    return {
      site,
      urls: (rows, lane) => rows.map((row) => urlOf(row, lane, origins)),
      /** `{id: {server, page}}`, from a page that is loaded afresh. */
      async run(lane, rows = table) {
        await site.goto('/page?from=oracle');
        for (const { requests } of [site, cdn]) requests.length = 0;
        const got = await site.evaluate(
          askAll,
          rows.map((row) => ({ ...row, url: urlOf(row, lane, origins) + (row.fragment ?? '') })),
        );
        if (lane !== 'none') await site.idle();
        const seen = rows.map(({ id, file }) => {
          const server = [...site.requests, ...cdn.requests]
            .filter(({ path }) => path.startsWith(`/lanes/${lane}/`) && path.endsWith(`/${file}`))
            .map(({ method, url, headers, body }) => ({ method, url, headers, body: `${body}` }));
          return [id, { server, page: got[id] }];
        });
        return portless(Object.fromEntries(seen), lane);
      },
    };
  }

  let oracles;
  async function askOracles() {
    if (oracles) return oracles;
    const { site, urls, run } = await openStage();
    const none = await run('none');
    await replaceWorker(site, bareWorker(urls(precachable, 'precache')));
    await run('cache');
    oracles = {
      none,
      cached: await run('cache'),
      fetched: await run('fetch'),
      ignored: await run('ignored'),
      precached: await run('precache', precachable),
      tampered: await run('tamper'),
    };
    return oracles;
  }

  test('the table reaches the servers, and shows a worker that tampers', async () => {
    const { none, fetched, tampered } = await askOracles();
    const reached = Object.values(none).filter(({ server }) => server.length > 0);
    expect(reached.length).toBeGreaterThan(table.length * 0.9);
    const headers = reached.flatMap(({ server }) => Object.keys(server[0].headers));
    expect(headers).toEqual(expect.arrayContaining(['cookie', 'range', 'referer', 'origin']));
    expect(headers.includes('sec-ch-dpr')).toBe(engine === 'chromium');

    const found = differences(tampered, [none, fetched]).join('\n');
    expect(found).toContain('server.0.headers.referer is undefined');
    expect(found).toContain('page.ran is http://cdn/');
  });

  test.each([
    ['each strategy', { ...storing(''), NetworkOnly: 'new NetworkOnly()' }],
    ['each strategy with expiration', storing('plugins: expiring()')],
    ['each strategy with a partition', storing(`partition: () => 'ann'`)],
    [
      'a pipeline, and strategies with time limits',
      {
        pipeline: `new Pipeline().add(fromCache(), fromNetwork(), toCache('pipeline'))`,
        limited: `new NetworkFirst({ networkTimeoutSeconds: 60, networkDeadlineSeconds: 90 })`,
      },
    ],
  ])('%s: the server and the page see no difference', async (_, handlers) => {
    const { none, fetched, cached } = await askOracles();
    const { site, run } = await openStage();
    await replaceWorker(site, worker(routesFor(handlers)));
    const found = [];
    const note = (lane, lines) => found.push(...lines.map((line) => `${lane}: ${line}`));
    for (const lane of Object.keys(handlers)) {
      note(lane, differences(await run(lane), [none, fetched]));
    }
    // The first of them answers from its cache now.
    const [lane] = Object.keys(handlers);
    const again = await run(lane);
    note(`${lane} again`, differences(again, [none, fetched, cached], ['page']));
    expect(found).toEqual([]);
    expect(again[0].server).toEqual([]);
  });

  test.each([
    ['', ''],
    ...(engine === 'chromium' ? [[' with static rules', 'useStaticRouting();']] : []),
  ])('the precache%s gives what the server gave, and touches nothing else', async (_, more) => {
    const { none, ignored, precached } = await askOracles();
    const { site, urls, run } = await openStage();
    const manifest = urls(precachable, 'files').map((url, index) => ({
      url,
      revision: index % 2 ? '1' : null,
    }));
    // Files beside precached ones are the likeliest to be mistaken for an earlier release's.
    manifest.push(
      ...urls(precachable.slice(0, 1), 'beside').map((url) => ({ url, revision: '1' })),
    );
    await replaceWorker(site, worker(`precacheAndRoute(${JSON.stringify(manifest)}); ${more}`));

    const others = table.filter((row) => row !== precachable[0]);
    expect(differences(await run('beside', others), [none, ignored])).toEqual([]);
    const files = await run('files', precachable);
    // A range has to be cut from the stored file, which makes a new response around the same bytes.
    for (const { id } of precachable.filter(({ init }) => init?.headers?.range)) {
      const { type, headers } = none[id].page;
      Object.assign(files[id].page, { type, headers });
    }
    expect(differences(files, [none, precached], ['page'])).toEqual([]);
    expect(files[0].server).toEqual([]);
  });

  test('what no route matches is as with a worker that does nothing', async () => {
    const { none, ignored } = await askOracles();
    const { site, run } = await openStage();
    await replaceWorker(
      site,
      worker(`
        useKillSwitch();
        ${routesFor(storing('plugins: expiring()'))}
        new Pipeline().get('/other/*rest', fromCache(), fromNetwork()).addFetchListener();`),
    );
    expect(differences(await run('unrouted'), [none, ignored])).toEqual([]);
  });
});
