import { inEachBrowser } from '../../rig';

// Each habit is worker code with `at`, a folder of its own, and what the page gets for paths in it.
// `net` is the server's answer, and `null` a network error.
const habits = {
  'a handler returns nothing': [
    `registerRoute(RegExp(at + '/live'), () => {});
     registerRoute(RegExp(at + '/null'), { handle: () => null });
     registerRoute(RegExp(at + '/late'), async () => {});
     registerRoute(RegExp(at), say('later route'));`,
    { '/live': 'net', '/null': 'net', '/late': null },
  ],
  'it does so with catch handlers set': [
    `const router = listening();
     const route = new Route(under(at + '/live'), () => {});
     route.setCatchHandler(say('route caught'));
     router.registerRoute(route);
     router.registerRoute(new Route(under(at + '/throws'), fail));
     router.setCatchHandler(say('caught'));`,
    { '/live': 'net', '/throws': 'caught' },
  ],
  'a catch handler returns nothing': [
    `registerRoute(under(at), fail).setCatchHandler(() => {});`,
    { '/a': null },
  ],
  'a default handler picks what it answers': [
    `listening().setDefaultHandler(({ url }) => url.pathname === at + '/a' ? new Response('default') : undefined);`,
    { '/a': 'default', '/b': 'net' },
  ],
  'a handler responds by itself, or leaves that to a later listener': [
    `registerRoute(at + '/self', ({ event }) => event.respondWith(new Response('self')));
     registerRoute(at + '/on', () => {});
     addEventListener('fetch', (event) => event.request.url.endsWith(at + '/on') && event.respondWith(new Response('listener')));`,
    { '/self': 'self', '/on': 'listener' },
  ],
  'a handler is an object that uses this, or gives a thenable': [
    `registerRoute(at + '/this', { text: 'mine', handle() { return new Response(this.text); } });
     registerRoute(at + '/then', () => ({ then: (resolve) => resolve(new Response('then')) }));`,
    { '/this': 'mine', '/then': 'then' },
  ],
  'handleRequest is called without an event': [
    `const router = new Router();
     router.registerRoute(new Route(under(at), say('inner')));
     registerRoute(under(at), ({ request }) => router.handleRequest({ request }));`,
    { '/a': 'inner' },
  ],
  'a subclass overrides handleRequest and findMatchingRoute': [
    `new (class extends Router {
       handleRequest(options) {
         return options.request.url.endsWith(at + '/bare') ? new Response('bare') : super.handleRequest(options);
       }
       findMatchingRoute({ url }) {
         return url.pathname === at + '/found' ? { route: { handler: { handle: say('found') } }, params: [1] } : {};
       }
     })().addFetchListener();`,
    { '/bare': 'bare', '/found': 'found[1]', '/other': 'net' },
  ],
  'a router is wrapped in a Proxy': [
    `const router = new Proxy(new Router(), {});
     router.addFetchListener();
     router.registerRoute(new Route(under(at), say('proxied')));`,
    { '/a': 'proxied' },
  ],
  'router.routes is changed by hand': [
    `const router = listening();
     router.registerRoute(new Route(under(at), say('old')));
     router.routes.get('GET').unshift(new Route(under(at + '/first'), say('first')));
     router.routes.set('PUT', [new Route(under(at), say('put'), 'PUT')]);`,
    { '/first': 'first', '/a': 'old', 'PUT /a': 'put' },
  ],
  'a route is a plain object or a copy': [
    `const router = listening();
     router.registerRoute({ route: '/plain', method: 'GET', handler: { handle: say('plain') },
       match({ url }) { return url.pathname === at + this.route; } });
     router.registerRoute({ ...new RegExpRoute(RegExp(at + '/(copy)'), say('')) });`,
    { '/plain': 'plain', '/copy': '["copy"]' },
  ],
  'a route is changed after it is registered': [
    `const route = registerRoute(at + '/old', say('old'));
     route.match = under(at + '/new');
     route.handler = { handle: say('new') };`,
    { '/old': 'net', '/new': 'new' },
  ],
  'a subclass of Route has its catch handler on the prototype': [
    `registerRoute(new (class extends Route {
       get catchHandler() { return { handle: say('inherited') }; }
     })(under(at), fail));`,
    { '/a': 'inherited' },
  ],
  'a matcher is detached': [
    `const { match } = new RegExpRoute(Object.freeze(RegExp(at + '/(a)')), fail);
     const page = new NavigationRoute(fail, { allowlist: [RegExp(at + '/page')] }).match;
     registerRoute(match, say(''));
     registerRoute(({ url }) => page({ url }), say('page'));`,
    { '/a': '["a"]', '/page': 'page' },
  ],
  'a matcher returns any truthy value': [
    `const results = { '/text': 'a', '/number': 1, '/object': {}, '/bare': Object.create(null), '/zero': 0 };
     registerRoute(({ url }) => results[url.pathname.replace(at, '')], say('got'));`,
    { '/text': 'got"a"', '/number': 'got1', '/object': 'got', '/bare': 'got{}', '/zero': 'net' },
  ],
  'a denylist is filled later': [
    `const denylist = [];
     registerRoute(new NavigationRoute(say('page'), { allowlist: [RegExp(at)], denylist }));
     denylist.push(/admin/);`,
    { 'open /a': 'page', 'open /admin': 'net' },
  ],
  'each spelling has a route of its own': [
    `for (const end of ['/a', '/a/', '/a/index.html', '/~b', '/%7Eb']) registerRoute(at + end, say(end));`,
    { '/a': '/a', '/a/': '/a/', '/a/index.html': '/a/index.html', '/~b': '/~b' },
  ],
  'a route redirects to its other spelling': [
    `registerRoute(at + '/a/index.html', () => Response.redirect(at + '/a/'));`,
    { 'open /a/index.html': 'net' },
  ],
};

// Workbox's development build refuses these, and so does ours.
const productionHabits = {
  'a method is unusual or no method at all': [
    `for (const method of ['PROPFIND', null, '', ['GET', 'POST'], { cacheName: 'a' }])
       registerRoute(under(at), say('routed'), method);`,
    { 'PROPFIND /a': 'routed', '/a': 'net', 'POST /a': 'net' },
  ],
  'a pattern is only like a RegExp': [
    `registerRoute(new RegExpRoute({ exec: (href) => RegExp(at + '/like').exec(href) }, say('like')));
     registerRoute(new NavigationRoute(say('page'), {
       allowlist: [{ test: (path) => path.startsWith(at) }], denylist: new Set([/admin/]) }));`,
    { '/like': 'like', 'open /a': 'page', 'open /admin': 'net' },
  ],
};

const workerOf = (routing, preload, table) => `
  import { NavigationRoute, RegExpRoute, registerRoute, Route, Router } from '${routing}';
  import * as preload from '${preload}';
  self.__WB_DISABLE_DEV_LOGS = true;
  const { disable, enable, isSupported } = preload;
  if (isSupported()) [disable, enable].forEach((call) => call(3));
  const say = (text) => ({ params }) => new Response(text + (JSON.stringify(params) ?? ''));
  const fail = () => { throw new Error('failed'); };
  const under = (prefix) => ({ url }) => url.pathname.startsWith(prefix);
  const listening = () => { const router = new Router(); router.addFetchListener(); return router; };
  addEventListener('unhandledrejection', (event) => event.preventDefault());
  ${Object.values(table)
    .map(([code], index) => `{ const at = '/h${index}-'; ${code} }`)
    .join('\n')}`;

/** Runs in the page. */
async function visit(table) {
  const results = {};
  for (const [index, [name, asks]] of table.entries()) {
    results[name] = {};
    for (const ask of asks) {
      const [path, method = 'GET'] = ask.split(' ').reverse();
      const url = `/h${index}-${path}`;
      if (method === 'open') {
        const frame = Object.assign(document.createElement('iframe'), { src: url });
        await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
        results[name][ask] = frame.contentDocument?.body.textContent ?? null;
      } else {
        results[name][ask] = await fetch(url, { method }).then(
          (response) => response.text(),
          () => null,
        );
      }
    }
  }
  return results;
}

inEachBrowser(({ open, engine }) => {
  const builds = engine === 'chromium' ? [false, true] : [false];

  describe.each([
    ['workbox-routing', 'workbox-navigation-preload'],
    ['@switchyard/routing', '@switchyard/routing'],
  ])('%s', (routing, preload) => {
    test.each(builds)('has the habits of Workbox (development: %s)', async (development) => {
      const table = { ...habits, ...(!development && productionHabits) };
      const entries = Object.entries(table);
      const site = await open({
        development,
        routes: { '*': { headers: { 'content-type': 'text/plain' }, body: 'net' } },
        worker: workerOf(routing, preload, table),
      });
      const results = await site.evaluate(
        visit,
        entries.map(([name, [, answers]]) => [name, Object.keys(answers)]),
      );
      expect(results).toEqual(
        Object.fromEntries(entries.map(([name, [, answers]]) => [name, answers])),
      );
      expect(
        await site.evaluate(async () =>
          (await navigator.serviceWorker.ready).navigationPreload.getState(),
        ),
      ).toEqual({ enabled: true, headerValue: '3' });
    });
  });
});
