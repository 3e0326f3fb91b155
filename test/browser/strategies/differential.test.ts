// The same worker source runs on Switchyard and on Workbox, and must do the same. The sequences
// steer clear of the deliberate differences, which docs/migrating-from-workbox.md lists.
import fc from 'fast-check';
import { inEachBrowser } from '../../rig';

const hooks = [
  'handlerWillStart',
  'cacheKeyWillBeUsed',
  'cachedResponseWillBeUsed',
  'requestWillFetch',
  'fetchDidFail',
  'fetchDidSucceed',
  'cacheWillUpdate',
  'cacheDidUpdate',
  'handlerWillRespond',
  'handlerDidError',
  'handlerDidRespond',
  'handlerDidComplete',
];

const source = (prefix) => `
  import { registerRoute, setCatchHandler, setDefaultHandler, RegExpRoute } from '${prefix}routing';
  import { CacheFirst, CacheOnly, NetworkFirst, NetworkOnly, StaleWhileRevalidate, Strategy } from '${prefix}strategies';

  self.trace = [];
  const recorder = (name, hooks) => Object.fromEntries(hooks.map((hook) => [hook, async (given) => {
    const { request, response, cachedResponse, oldResponse, newResponse, error, mode, cacheName, state } = given;
    state.calls = (state.calls ?? 0) + 1;
    trace.push([name, hook, state.calls, new URL(request.url).pathname, mode, cacheName?.replace(registration.scope, ''),
      response?.status, cachedResponse?.status, oldResponse?.status, newResponse?.status, error?.name].join());
    // StaleWhileRevalidate's read and fetch race; this lets the read win in both libraries.
    state.read ??= Promise.withResolvers();
    if (hook === 'handlerWillRespond' || (hook === 'cachedResponseWillBeUsed' && !cachedResponse)) state.read.resolve();
    if (hook === 'requestWillFetch' && name === 'swr-2') await state.read.promise;
    if (hook === 'cacheWillUpdate') return [200, 404].includes(response.status) ? response : null;
    if (hook === 'handlerDidError') return request.url.endsWith('b') ? new Response('from ' + name) : undefined;
    if (hook === 'cacheKeyWillBeUsed') return request.url.replace(/\\?utm$/, '');
    return hook === 'cachedResponseWillBeUsed' ? cachedResponse : hook === 'requestWillFetch' ? request : response;
  }]));
  const all = ${JSON.stringify(hooks)};

  class Custom extends Strategy {
    async _handle(request, handler) {
      const response = await handler.fetch(request).catch(() => undefined);
      if (response && !(await handler.cachePut(request, response.clone()))) return response;
      return handler.cacheMatch(request);
    }
  }

  const kinds = { cf: CacheFirst, co: CacheOnly, nf: NetworkFirst, no: NetworkOnly, swr: StaleWhileRevalidate, custom: Custom };
  for (const [name, Kind] of Object.entries(kinds)) {
    // Workbox does not know this option, which turns off the fallback on 5xx.
    const fallbackStatuses = [];
    const plugins = [recorder(name + '-1', all.filter((hook) => hook !== 'cacheWillUpdate')), recorder(name + '-2', all)];
    registerRoute(new RegExp('/hooked/' + name + '/'), new Kind({ cacheName: 'hooked', plugins, fallbackStatuses }));
    registerRoute(({ url }) => url.pathname.startsWith('/plain/' + name + '/'), new Kind({ fallbackStatuses }));
  }
  registerRoute(new RegExpRoute(/\\/echo\\/(\\w+)/, async ({ params }) => new Response(JSON.stringify(params))));
  registerRoute('/exact/a', new CacheOnly());
  registerRoute(/\\/plain\\//, new NetworkOnly(), 'POST');
  setDefaultHandler(async () => new Response('default'));
  setCatchHandler(async ({ url }) => (url.pathname.endsWith('a') ? new Response('caught') : Response.error()));`;

const folders = [
  ...['cf', 'co', 'nf', 'no', 'swr', 'custom'].flatMap((kind) => [
    `/plain/${kind}`,
    `/hooked/${kind}`,
  ]),
  '/echo',
  '/exact',
  '/unrouted',
];

const step = fc.record({
  folder: fc.constantFrom(...folders),
  file: fc.constantFrom('a', 'a', 'b', 'a?utm'),
  method: fc.constantFrom('GET', 'GET', 'GET', 'GET', 'GET', 'GET', 'POST', 'PUT'),
  server: fc.constantFrom(200, 200, 200, 200, 201, 404, 503, 'down', 'down'),
  isOpaque: fc.constantFrom(false, false, false, false, true),
});

async function play(open, prefix, steps) {
  const site = await open({ worker: source(prefix) });
  const seen = [];
  for (const { folder, file, method, server, isOpaque } of steps) {
    if (server === 'down') site.down();
    else site.up();
    site.route('*', ({ path, hit }) => ({ status: server, body: `${path} ${hit}` }));
    const url = `${isOpaque ? site.otherOrigin : ''}${folder}/${file}`;
    const { status, body, error } = await site.fetch(url, {
      method,
      mode: isOpaque && method !== 'PUT' ? 'no-cors' : 'cors',
    });
    await site.idle();
    const trace = await site.inWorker(() => self.trace.splice(0));
    seen.push({ url, server, status, body, error, trace, hits: site.hits(`${folder}/${file[0]}`) });
  }
  const outcome = JSON.stringify({ seen, stored: await site.stored() });
  // Workbox leaves a rejection unhandled for each request that fails.
  if (prefix === 'workbox-')
    await site.inWorker(() => void (rig.unhandled = { toJSON: () => [], push() {} }));
  return JSON.parse(outcome.replaceAll(site.origin, 'here').replaceAll(site.otherOrigin, 'there'));
}

inEachBrowser(({ open }) => {
  test.each([1, 2])(
    'bodies, server hits, caches and hook order equal Workbox (seed %i)',
    async (seed) => {
      const steps = fc.sample(step, { seed, numRuns: 110, unbiased: true });
      const expected = await play(open, 'workbox-', steps);
      expect(await play(open, '@switchyard/', steps)).toEqual(expected);
      const called = new Set(
        expected.seen.flatMap(({ trace }) => trace.map((line) => line.split(',')[1])),
      );
      expect([...called].sort()).toEqual([...hooks].sort());
    },
    400_000,
  );
});
