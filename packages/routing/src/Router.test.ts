import fc from 'fast-check';
import { ExpressRoute, RegExpRoute, Route, Router } from '.';

const say = (text) => () => new Response(text);
const fail = () => {
  throw new Error('failed');
};
const always = () => true;

function find(router, href, method = 'GET') {
  const url = new URL(href, location.href);
  return router.findMatchingRoute({
    url,
    sameOrigin: url.origin === location.origin,
    request: { method },
    event: {},
  });
}

async function ask(router, href, method = 'GET') {
  const request = { url: new URL(href, location.href).href, method };
  return (await router.handleRequest({ request, event: {} }))?.text();
}

test('the first matching route of the method wins, then its default handler', async () => {
  const router = new Router();
  router.registerRoute(new Route(always, say('post'), 'POST'));
  router.registerRoute(new RegExpRoute(/a$/, say('first')));
  router.registerRoute(new RegExpRoute(/a$/, say('second')));
  router.setDefaultHandler(say('options'), 'options');
  expect(await ask(router, '/a')).toBe('first');
  expect(await ask(router, '/a', 'POST')).toBe('post');
  expect(await ask(router, '/a', 'OPTIONS')).toBe('options');
  expect(await ask(router, '/b')).toBeUndefined();
  expect(await ask(router, 'chrome-extension://id/a')).toBeUndefined();
  expect([...router.routes.keys()]).toEqual(['POST', 'GET']);
});

test("a failure goes to the route's catch handler, then the router's", async () => {
  const router = new Router();
  const route = new Route(always, fail);
  router.registerRoute(route);
  await expect(ask(router, '/')).rejects.toThrow('failed');
  router.setCatchHandler(say('router'));
  route.setCatchHandler(say('route'));
  expect(await ask(router, '/')).toBe('route');
  route.setCatchHandler(fail);
  expect(await ask(router, '/')).toBe('router');
});

test.each([
  [true, undefined],
  [[], undefined],
  [{}, undefined],
  [['a'], ['a']],
  [{ a: 1 }, { a: 1 }],
  ['text', 'text'],
])('a match of %j gives the params %j', (result, params) => {
  const router = new Router();
  router.registerRoute(new Route(() => result, say('')));
  expect(find(router, '/').params).toEqual(params);
});

test('the named forms add the fetch listener once, and the positional ones never', () => {
  const listen = jest.spyOn(self, 'addEventListener').mockImplementation(() => {});
  const route = new Route(always, say(''));
  const forms = [
    (router) => router.registerRoute({ route }),
    (router) => router.registerRoutes({ routes: [] }),
    (router) => router.setDefaultHandler({ handler: say('') }),
    (router) => router.setCatchHandler({ handler: say('') }),
    (router) => router.registerRoute(route),
    (router) => router.setDefaultHandler({ handle: say(''), handler: 'a field of its own' }),
  ];
  const counts = forms.map((form) => {
    listen.mockClear();
    const router = new Router();
    form(router);
    form(router);
    return listen.mock.calls.length;
  });
  expect(counts).toEqual([1, 1, 1, 1, 0, 0]);
});

test.each([
  ['invalid-match', () => new Route('/a', say(''))],
  ['invalid-match', () => new Route()],
  ['invalid-handler', () => new Route(always)],
  ['invalid-handler', () => new Route({ match: always, handler: {} })],
  ['invalid-method', () => new Route(always, say(''), 'FETCH')],
  ['invalid-route', () => new Router().registerRoute(always)],
  ['invalid-route', () => new Router().registerRoutes({})],
  ['invalid-handler', () => new Router().setDefaultHandler()],
  ['route-not-registered', () => new Router().unregisterRoute(new Route(always, say('')))],
])('misuse throws %s', (code, misuse) => {
  expect(misuse).toThrow(expect.objectContaining({ code }));
});

test('the router finds what trying each route in turn would', () => {
  const name = fc.constantFrom('a', 'A', 'ab', 'b', 'é', 'a.js', '');
  const path = fc.array(name, { maxLength: 3 }).map((names) => `/${names.join('/')}`);
  const method = fc.constantFrom('GET', 'GET', 'GET', 'POST');
  const origin = fc.constantFrom('', '', '', 'https://other.test');
  const tail = fc.constantFrom('', '', '/', ':id', '/:id', '{/:id}', '/*rest', '{.js}', '/:id/b');
  const route = fc.oneof(
    {
      weight: 4,
      arbitrary: fc
        .tuple(origin, path, tail, method)
        .map(([o, p, t, m]) => new ExpressRoute(o + p + t, say(''), m)),
    },
    fc
      .tuple(path, fc.constantFrom('', 'g', 'i'), method)
      .map(([p, flags, m]) => new RegExpRoute(new RegExp(`${p}$`, flags), say(''), m)),
    fc.tuple(path, method).map(([p, m]) => new Route(({ url }) => url.pathname === p, say(''), m)),
  );
  const step = fc.oneof(
    { weight: 4, arbitrary: fc.record({ add: route }) },
    fc.record({ remove: fc.nat() }),
    { weight: 5, arbitrary: fc.record({ origin, path, method }) },
  );

  let matches = 0;
  const property = fc.property(fc.array(step, { minLength: 20, maxLength: 60 }), (steps) => {
    const router = new Router();
    const model = [];
    for (const each of steps) {
      if (each.add) {
        router.registerRoute(each.add);
        model.push(each.add);
      } else if ('remove' in each) {
        model.splice(each.remove % model.length, 1).forEach((old) => router.unregisterRoute(old));
      } else {
        const url = new URL((each.origin || location.origin) + each.path);
        const expected = model.find((it) => it.method === each.method && it.match({ url }));
        expect(find(router, url, each.method).route).toBe(expected);
        if (expected) matches++;
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
  expect(matches).toBeGreaterThan(500);
});

test('a route that describes its path with capitals is still found', () => {
  const router = new Router();
  const route = new Route(({ url }) => url.pathname.startsWith('/Docs/'), say(''));
  route.description = { pathPrefix: '/Docs/' };
  router.registerRoute(new ExpressRoute('/other', say('')));
  router.registerRoute(route);
  expect(find(router, '/Docs/a').route).toBe(route);
});

test.each([10, 10_000])('among %i paths, one is tried', (count) => {
  const router = new Router();
  let tried = 0;
  for (let n = 0; n < count; n++) {
    const route = new ExpressRoute(`/api/r${n}/:id`, say(''));
    const { match } = route;
    route.match = route.describedMatch = (options) => (tried++, match(options));
    router.registerRoute(route);
  }
  expect(find(router, `/api/r${count - 1}/7`).params).toEqual({ id: '7' });
  expect(tried).toBe(1);
});
