import { inEachBrowser } from '../../rig';
import { chooser, store, withoutAddRoutes, worker } from './support';

// Each piece is source text for the worker, and beside it a plain test of what that should mean.

const path = (regExp) => (request) => regExp.test(request.url.replace(/[?#].*/, ''));
const hashed = ['/a/x.1.js', '/a/y.2.js', '/a/b/x.3.js', '/a/b/y.5.js', '/z.4.js'];

const matchers = [
  [`new ExpressRoute('/a/:id', %)`, path(/^\/a\/[^/]+\/?$/i)],
  [`new ExpressRoute('/a/*rest', %)`, path(/^\/a\/.+$/i)],
  [`new ExpressRoute('/a{/*rest}', %)`, path(/^\/a(\/.*)?$/i)],
  [`new ExpressRoute('/b', %)`, path(/^\/b\/?$/i)],
  [`new ExpressRoute('/b/', %)`, path(/^\/b\/$/i)],
  [`new ExpressRoute('/b/:name.js', %)`, path(/^\/b\/[^/]+\.js\/?$/i)],
  [`new ExpressRoute('/:one/x', %)`, path(/^\/[^/]+\/x\/?$/i)],
  [`new ExpressRoute('/a/:one.:two', %)`, path(/^\/a\/[^/]+\.[^/]+\/?$/i)],
  [`new ExpressRoute('/é/:id', %)`, path(/^\/%C3%A9\/[^/]+\/?$/i)],
  [`'/a/x', %`, ({ url }) => url === '/a/x'],
  [`'/b?q=1', %`, ({ url }) => url === '/b?q=1'],
  [`/\\/x\\.\\d/, %`, ({ url }) => /\/x\.\d/.test(url)],
  [`({ url }) => url.search === '?q=1', %`, ({ url }) => /\?q=1(#|$)/.test(url)],
];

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
    const [code, test] = below(10)
      ? pick(matchers).map((part) => part.replace?.('%', `${handler}, '${method}'`) ?? part)
      : [`new NavigationRoute(${handler})`, ({ mode }) => mode === 'navigate'];
    return {
      code: `registerRoute(${code})${caught ? `.setCatchHandler(say('${caught}'))` : ''};`,
      test: (request) =>
        request.method === (code.includes('Navigation') ? 'GET' : method) && test(request),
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
      [...hashed, '/doc', '/doc.html'].includes(url.replace(/(\?utm_a=1)?(#.*)?$/, '')),
    says: 'precached',
  });
  const isGet = ({ method }) => method === 'GET';
  routes.push(
    pick([
      { code: '', test: () => false },
      { code: `setDefaultHandler(new NetworkOnly());`, test: isGet },
      { code: `setDefaultHandler(say('default'));`, test: isGet, says: 'default' },
    ]),
  );
  const caught = below(6) ? undefined : 'caught';

  const lines = routes.map(({ code }) => code);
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
    const route = routes.find(({ test }) => test(request));
    return route ? (route.says ?? network ?? route.caught ?? caught ?? null) : network;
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
        Object.assign(self, { ExpressRoute, translatePath });`,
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
            const compiled = translation.pathnames.map(
              (pathname) => new URLPattern({ pathname }, { ignoreCase: true }),
            );
            for (const url of urls) {
              const expected = Boolean(route.match({ url: new URL(url) }));
              const actual = compiled.some((each) => each.test(url));
              if (expected) result.matches++;
              if (expected !== actual && (expected || translation.isExact))
                result.wrong.push([pattern, url, expected]);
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
