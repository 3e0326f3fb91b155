import { inEachBrowser } from '../../rig';
import { chooser, store, withoutAddRoutes, worker } from './support';

// Each piece is source text for the worker, and beside it a plain test of what that should mean.

const path = (regExp) => (request) => regExp.test(request.url.replace(/[?#].*/, ''));
const hashed = ['/a/x.1.js', '/a/y.2.js', '/a/b/x.3.js', '/a/b/y.5.js', '/z.4.js'];

const normal = (url) =>
  url
    .replace(/\??(#.*)?$/, '')
    .replace(/%(61|78|71|5b|5d)/gi, decodeURIComponent)
    .replace('%c3%a9', '%C3%A9');
const endings = (url) =>
  ['', '/', '/index.html'].map((end) => normal(url).replace(/(\/|\/index\.html)?(?=\?|$)/, end));

// A matcher is its source, its test of a URL as spelled, and the other spellings to try that test on.
const express = (pattern, regExp, others = (url) => [normal(url), endings(url)[1]]) => [
  `new ExpressRoute('${pattern}', %)`,
  path(regExp),
  (url) => (/%|index\.html/.test(url + pattern) || pattern.endsWith('/') ? others(url) : []),
];
const exact = (own) => [
  `'${own}', %`,
  ({ url }) => url === own,
  (url, method) =>
    (method === 'GET' ? endings(url) : [normal(url)]).includes(normal(own)) ? [own] : [],
];
const regExp = (own) => [`${own}, %`, ({ url }) => own.test(url), (url) => [normal(url)]];

const matchers = [
  express('/a/:id', /^\/a\/[^/]+\/?$/i),
  express('/a/*rest', /^\/a\/.+$/i),
  express('/a{/*rest}', /^\/a(\/.*)?$/i),
  express('/b', /^\/b\/?$/i),
  express('/b/', /^\/b\/$/i),
  express('/b/index.html', /^\/b\/index\.html\/?$/i, (url) => [normal(url), endings(url)[2]]),
  express('/b/:name.js', /^\/b\/[^/]+\.js\/?$/i),
  express('/:one/x', /^\/[^/]+\/x\/?$/i),
  express('/a/:one.:two', /^\/a\/[^/]+\.[^/]+\/?$/i),
  express('/é/:id', /^\/%C3%A9\/[^/]+\/?$/i),
  ...['/a/x', '/a/x/', '/b?q=1', '/b/[c]', '/b/%5Bc%5D'].map(exact),
  regExp(/\/x\.\d/),
  regExp(/\/x$/),
  [`/#f$/, %`, ({ url }) => url.endsWith('#f')],
  [`({ url }) => url.search === '?q=1', %`, ({ url }) => /\?q=1(#|$)/.test(url)],
];

/** The manual's order: as spelled, or the same resource where no route tells them apart, or a guess. */
function routeFor(routes, request) {
  const spelled = routes.find(({ test }) => test(request));
  const near = routes.slice(0, spelled && routes.indexOf(spelled)).flatMap((route) => {
    const others = route.others?.(request.url, request.method) ?? [];
    const url = others.find((other) => route.test({ ...request, url: other }));
    return url ? [{ route, url }] : [];
  });
  const same = near.find(({ url }) => normal(url) === normal(request.url));
  if (!spelled) return (same ?? near[0])?.route;
  return same && spelled.test({ ...request, url: same.url }) ? same.route : spelled;
}

const leaves = [
  [{ urlPattern: '/a/*' }, path(/^\/a\//)],
  [{ urlPattern: { pathname: '/b/:name' } }, path(/^\/b\/[^/]+$/)],
  [{ urlPattern: '/*.js' }, path(/\.js$/)],
  [{ urlPattern: { pathname: '/*', search: 'q=1' } }, ({ url }) => /\?q=1(#|$)/.test(url)],
  [{ requestMethod: 'post' }, ({ method }) => method === 'POST'],
  [{ requestMode: 'navigate' }, ({ mode }) => mode === 'navigate'],
  [
    { requestDestination: '', urlPattern: '/b*' },
    (request) => request.mode !== 'navigate' && path(/^\/b/)(request),
  ],
];

const paths = [
  ...'/a /a/ /a// /a/x /A/X /a/x/ /a/x/y /a//x /ab /b /B/ /b/ /b/x /b/n.js /b/n.JS/'.split(' '),
  ...'/%C3%A9/1 /%c3%a9/1 /%61/x /a/p.q /doc /doc.html /A/x.1.js /a/x.1.js/y.2.js'.split(' '),
  ...'/a/%78 /a/x/index.html /b/index.html /b/[c] /b/%5Bc%5D /b/%5bc]/ /a%2Fx'.split(' '),
  ...hashed,
  ...hashed,
];
const kept = { '/a/x': 'kept', '/b/x?q=1': 'kept', '/z.4.js': 'kept' };

function makeCase(seed) {
  const { below, pick, some } = chooser(seed);

  function condition(depth = 0) {
    const kind = depth < 2 ? below(6) : 2;
    if (kind > 1) return pick(leaves);
    if (kind) {
      const parts = [condition(depth + 1), condition(depth + 1)];
      return [{ or: parts.map(([each]) => each) }, (r) => parts.some(([, test]) => test(r))];
    }
    const [not, test] = condition(depth + 1);
    return [{ not }, (request) => !test(request)];
  }
  const rules = some(2, () => {
    const [given, test] = condition();
    const sources = ['network', 'fetch-event', { cacheName: 'kept' }, { cacheName: 'none' }];
    return { condition: given, test, source: pick(sources) };
  });

  const routes = Array.from({ length: 3 + below(5) }, (_, index) => {
    const method = pick(['GET', 'GET', 'GET', 'POST']);
    const says = below(5) < 2 ? `route ${index}` : undefined;
    const handler = says ? `say('${says}')` : 'new NetworkOnly()';
    const caught = below(6) ? undefined : `caught ${index}`;
    const [code, test, others] = below(10)
      ? pick(matchers).map((part) => part.replace?.(', %', `, ${handler}, '${method}'`) ?? part)
      : [`new NavigationRoute(${handler})`, ({ mode }) => mode === 'navigate'];
    return {
      code: `registerRoute(${code})${caught ? `.setCatchHandler(say('${caught}'))` : ''};`,
      test: (request) =>
        request.method === (code.includes('Navigation') ? 'GET' : method) && test(request),
      others,
      says,
      caught,
    };
  });
  routes.splice(pick([0, 0, 1, 3]), 0, {
    code: `precacheAndRoute(${JSON.stringify([
      ...hashed.map((url) => ({ url, revision: null })),
      { url: '/doc.html', revision: '1' },
    ])});`,
    test: ({ method, url }) =>
      method === 'GET' &&
      [...hashed, '/doc', '/doc.html'].includes(normal(url).replace('?utm_a=1', '')),
    says: 'precached',
  });
  const isGet = ({ method }) => method === 'GET';
  const fallback = pick([
    undefined,
    { code: `setDefaultHandler(new NetworkOnly());` },
    { code: `setDefaultHandler(say('default'));`, says: 'default' },
  ]);
  const caught = below(6) ? undefined : 'caught';

  const lines = [...routes, fallback].map((each) => each?.code ?? '');
  if (caught) lines.push(`setCatchHandler(say('caught'));`);
  const staticRoutes = rules.map(({ condition, source }) => ({ condition, source }));
  lines.splice(below(lines.length), 0, `useStaticRouting(${JSON.stringify({ staticRoutes })});`);

  const requests = Array.from({ length: 50 }, (_, index) => {
    const base = pick(paths);
    // A hashed file with a bare `?` is the one documented difference.
    const ending = pick([
      '',
      '',
      '',
      '',
      '?q=1',
      '?%71=1',
      '?utm_a=1',
      '#f',
      hashed.includes(base) ? '' : '?',
    ]);
    const mode = index < 4 ? 'navigate' : 'cors';
    return { url: base + ending, mode, method: mode === 'cors' && !below(5) ? 'POST' : 'GET' };
  });

  /** `net` if the server is to be asked. */
  function answer(request, isOnline) {
    const network = isOnline ? 'net' : null;
    const { source = 'fetch-event' } = rules.find(({ test }) => test(request)) ?? {};
    if (source.cacheName === 'kept' && isGet(request))
      return kept[request.url.replace(/#.*/, '')] ?? network;
    if (source !== 'fetch-event') return network;
    const route = routeFor(routes, request) ?? (isGet(request) ? fallback : undefined);
    // Where the handler of a guess fails, the default handler has its turn.
    const isGuess =
      route?.others &&
      isGet(request) &&
      ![
        request.url,
        ...route.others(request.url, 'GET').filter((url) => normal(url) === normal(request.url)),
      ].some((url) => route.test({ ...request, url }));
    const rescue = isGuess ? fallback?.says : undefined;
    return route ? (route.says ?? network ?? rescue ?? route.caught ?? caught ?? null) : network;
  }
  return { source: lines.join('\n'), requests, answer };
}

/** Runs in the page. */
async function send(requests) {
  const answers = [];
  for (const { url, method, mode } of requests) {
    if (mode === 'navigate') {
      const frame = Object.assign(document.createElement('iframe'), { src: url });
      await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
      answers.push(frame.contentDocument.body.textContent);
      frame.remove();
    } else {
      answers.push(
        await fetch(url, { method }).then(
          (response) => response.text(),
          () => null,
        ),
      );
    }
  }
  return answers;
}

const seeds = Array.from(
  { length: Number(process.env.SEEDS ?? 8) },
  (_, index) => index * 7919 + 1,
);

inEachBrowser(({ open, engine }) => {
  const variants = { 'as it is': '' };
  if (engine === 'chromium') variants['without addRoutes'] = withoutAddRoutes;

  describe.each(Object.keys(variants))('%s', (variant) => {
    let bypasses = 0;

    test.each(seeds)('table %i gives the bodies and server hits of the model', async (seed) => {
      const { source, requests, answer } = makeCase(seed);
      const reply = (body) => ({ headers: { 'content-type': 'text/plain' }, body });
      const site = await open({
        worker: worker(source, variants[variant]),
        routes: { '*': reply('precached') },
      });
      site.route('*', reply('net'));
      await store(site, 'kept', kept);

      async function compare(list, isOnline) {
        const answers = await site.evaluate(send, list);
        expect(list.map((request, index) => [request, answers[index], source])).toEqual(
          list.map((request) => [request, answer(request, isOnline), source]),
        );
      }
      site.requests.length = 0;
      await compare(requests, true);
      // WebKit respells escapes as it sends them.
      const line = ({ method, url }) => `${method} ${decodeURI(url.replace(/\??(#.*)?$/, ''))}`;
      expect(site.requests.filter(({ path }) => path !== '/sw.js').map(line)).toEqual(
        requests.filter((request) => answer(request, true) === 'net').map(line),
      );

      // The worker saw just those requests that `explainRequest` says the browser hands on.
      const { seen, sources } = await site.inWorker(async (requests) => {
        const sources = [];
        for (const request of requests)
          sources.push((await routing.explainRequest(request)).staticSource);
        return { seen: self.seen, sources };
      }, requests);
      const handedOn = requests.filter((_, i) => !sources[i] || sources[i] === 'fetch-event');
      expect(seen).toEqual(handedOn.map(({ url }) => url));
      bypasses += requests.length - seen.length;

      site.down();
      await compare(requests.slice(4), false);
    });

    test('the browser answered alone only where it has addRoutes', () => {
      if (engine === 'chromium' && !variants[variant])
        expect(bypasses).toBeGreaterThan(seeds.length * 5);
      else expect(bypasses).toBe(0);
    });
  });
});

inEachBrowser(
  ({ open }) => {
    test('no rule and no explanation differs from the router, for any spelling', async () => {
      const { below, pick, some } = chooser(2);
      const named = '/ /a /a/ /a/index.html /a/b /a/b/ /a/[b] /a/%5Bb%5D /a/é /a/~ /a/%7e'.split(
        ' ',
      );
      const patterns = [
        '/a/:id',
        '/a/:id/',
        '/a/*rest',
        '/a/{*rest}',
        '/:one/b',
        '/a{/b}',
        '/:x/index.html',
      ];
      const route = () => [
        pick([
          ['url', pick(named) + pick(['', '', '', '?', '?q=[', '#f'])],
          ['url', pick(named)],
          ['path', pick(named).replace(/[[\]]/g, '\\$&')],
          ['path', pick(patterns)],
          below(3) ? ['path', pick(patterns)] : ['regExp', pick(['/a$', '\\?$', '#f', '\\[b]'])],
        ]),
        pick(['network', 'network', 'race', 'own']),
      ];
      const tables = Array.from({ length: 120 }, () => ({
        routes: [route(), ...some(4, route)],
        fallback: pick(['network', 'network', 'race', 'own']),
      }));
      const urls = [
        ...named,
        ...'/index.html /%61 /A/b /a/%62/ /a/b/index.html /a/%c3%a9 /a//'.split(' '),
      ].flatMap((url) => ['', '?', '#', '#f', '?q=[', '?q=%5B'].map((ending) => url + ending));
      const site = await open({
        worker: worker(`
          import { candidatesOf } from './packages/routing/src/static/candidates';
          import { planFor } from './packages/routing/src/static/plan';
          import { firstMatch } from './packages/routing/src/static/rule';
          import { staticRouting } from './packages/routing/src/static/staticRouting';
          import { urlRoute } from './packages/routing/src/urlRoute';
          Object.assign(self, { candidatesOf, planFor, firstMatch, staticRouting, urlRoute, NetworkOnly });`),
      });
      const { wrong, ruled, respelled } = await site.inWorker(
        async (tables, urls) => {
          const result = { wrong: [], ruled: 0, respelled: 0 };
          const own = () => new Response();
          const handlers = { network: new NetworkOnly(), race: routing.raceNetwork(own), own };
          const make = {
            url: urlRoute,
            path: (path, handler) => new routing.ExpressRoute(path, handler),
            regExp: (source, handler) => new routing.RegExpRoute(RegExp(source), handler),
          };
          const requests = urls.map((url) => new Request(url));
          for (const [turn, table] of tables.entries()) {
            const router = new routing.Router();
            for (const [[kind, text], handler] of table.routes)
              router.registerRoute(make[kind](text, handlers[handler]));
            router.setDefaultHandler(handlers[table.fallback]);
            staticRouting.compiled.add(router);
            const { rules } = planFor([router], candidatesOf(router));
            for (const [at, request] of requests.entries()) {
              const { route } = router.findMatchingRoute({ request, url: new URL(request.url) });
              const index = route ? router.routes.get('GET').indexOf(route) : null;
              const handler = table.routes[index]?.[1] ?? table.fallback;
              const { source = 'fetch-event' } = firstMatch(rules, request) ?? {};
              if (source !== 'fetch-event') {
                result.ruled++;
                if (!source.startsWith(handler)) result.wrong.push([table, urls[at], source]);
              }
              if ((at + turn) % 17) continue;
              const { takenBy } = await routing.explainRequest(request, { router });
              if (takenBy.index !== index) result.wrong.push([table, urls[at], takenBy]);
              if (takenBy.why.includes('another spelling')) result.respelled++;
            }
          }
          return result;
        },
        tables,
        urls,
      );
      expect(wrong.slice(0, 3).map((each) => JSON.stringify(each))).toEqual([]);
      expect(ruled).toBeGreaterThan(2000);
      expect(respelled).toBeGreaterThan(30);
    });

    test('a translated path matches what ExpressRoute matches', async () => {
      const { pick, some } = chooser(1);
      const texts = [
        '/',
        '/',
        '/',
        'a',
        'B',
        '.',
        '-',
        'é',
        '%41',
        '/index.html',
        '|',
        '^',
        '\\(',
        '\\:',
        '\\*',
        ' ',
      ];
      const piece = (index) =>
        pick([pick(texts), pick(texts), '/', `:"p${index}"`, `*"w${index}"`]);
      const patterns = Array.from({ length: 400 }, () =>
        ['/', ...some(4, (i) => pick([piece(i), piece(i), `{${pick(texts)}${piece(i)}}`]))].join(
          '',
        ),
      );
      const urls = Array.from({ length: 300 }, () =>
        ['https://host/', ...some(5, () => pick([...texts, 'A', 'b']).replace('\\', ''))].join(''),
      );
      const site = await open({
        worker: `
        import { ExpressRoute } from '@switchyard/routing';
        import { translatePath } from './packages/routing/src/static/translatePath';
        import { namedSpellings } from './packages/routing/src/matching';
        Object.assign(self, { ExpressRoute, translatePath, namedSpellings });`,
      });
      const { wrong, matches } = await site.inWorker(
        (patterns, urls) => {
          const result = { wrong: [], matches: 0 };
          for (const pattern of patterns) {
            let route;
            try {
              route = new ExpressRoute(`https://host${pattern}`, () => {});
            } catch {
              continue; // Two parameters with nothing between them.
            }
            const translation = translatePath(pattern);
            if (!translation) continue;
            const [compiled, guards] = [translation.pathnames, translation.respellings].map(
              (list) => list.map((pathname) => new URLPattern({ pathname }, { ignoreCase: true })),
            );
            for (const url of urls) {
              const parsed = new URL(url);
              const found = route.match({ url: parsed });
              const expected = Boolean(found) && !namedSpellings.has(found);
              const actual = compiled.some((each) => each.test(url));
              if (expected) result.matches++;
              if (expected !== actual && (expected || translation.isExact))
                result.wrong.push([pattern, url, expected]);
              if (found && !parsed.pathname.includes('%') && !guards.some((each) => each.test(url)))
                result.wrong.push([pattern, url, 'unguarded']);
            }
          }
          return result;
        },
        patterns,
        urls,
      );
      expect(wrong.slice(0, 10)).toEqual([]);
      expect(matches).toBeGreaterThan(5000);
    });
  },
  { only: ['chromium'] },
);
