import { workerSource } from './workerSource';

const entries = [{ url: 'index.html', revision: '1' }];
const route = (options, handler = 'NetworkOnly') => ({ urlPattern: '/a', handler, options });
const sourceOf = (options) => workerSource(entries, options, []).source;

test('plugins come in the order of their options, and one that is off is absent', () => {
  const options = {
    plugins: [{ own: 1 }],
    rangeRequests: false,
    cacheableResponse: { statuses: [0] },
  };
  const source = sourceOf({ runtimeCaching: [route(options)] });
  expect(source).toContain(
    '[{"own": 1}, new switchyard_CacheableResponsePlugin({"statuses": [0]})]',
  );
  expect(source).not.toContain('Range');
});

test('each switch adds its statement', () => {
  const statements = {
    skipWaiting: '\nself.skipWaiting();',
    clientsClaim: '\nswitchyard_clientsClaim();',
    cleanupOutdatedCaches: '\nswitchyard_cleanupOutdatedCaches();',
    navigationPreload: '\nswitchyard_enableNavigationPreload();',
    disableDevLogs: '__WB_DISABLE_DEV_LOGS = true',
  };
  for (const [option, statement] of Object.entries(statements)) {
    expect(sourceOf({ [option]: true })).toContain(statement);
    expect(sourceOf({})).not.toContain(statement);
  }
});

test('options beside a handler of your own get a warning', () => {
  const runtimeCaching = [route({ cacheName: 'a' }, () => {})];
  expect(workerSource([], { runtimeCaching }, []).warnings).toEqual([
    expect.stringContaining('runtimeCaching[0].options has no effect'),
  ]);
});

test('a worker that would do nothing, or throw as it starts, is an error', () => {
  expect(() => workerSource([], {}, ['No match.'])).toThrow(/would do nothing.*\n {2}No match/);
  const queued = route({ backgroundSync: { name: 'a' } });
  expect(() => sourceOf({ runtimeCaching: [queued, queued] })).toThrow('Give each its own');
});

test('a URL that is listed twice is precached once, and changes with either revision', () => {
  const listed = (url, ...revisions) => revisions.map((revision) => ({ url, revision }));
  const all = [...listed('a', '1', '1'), ...listed('b', null, '2'), ...listed('c', '3', '4')];
  const { source, warnings } = workerSource(all, {}, []);
  expect(source).toContain(
    '[{"revision":"1","url":"a"},{"revision":"2","url":"b"},{"revision":"3+4","url":"c"}]',
  );
  expect(warnings.map((warning) => warning[0])).toEqual(['b', 'c']);
});

test.each([
  [{ url: 'data:,a' }, /"data:,a" is neither a path nor an http\(s\) URL\. Check additional/],
  [{ url: 'https://' }, /neither a path/],
  [{ url: '' }, /neither a path/],
  [{ url: 'a', revision: {} }, /"a" has an object for a revision/],
  [{ url: 'a', integrity: 1 }, /integrity that is no string/],
])('the entry %j, which no worker could precache, fails the build', (entry, message) => {
  expect(() => workerSource([entry], {}, [])).toThrow(message);
});

test('an entry of another origin, or with a number or a date for a revision, builds', () => {
  const others = [
    { url: '//cdn.test/a.js', revision: 7 },
    { url: 'http://cdn.test/b.js', revision: new Date(0) },
  ];
  expect(workerSource(others, {}, []).source).toContain('{"revision":"7","url":"//cdn.test/a.js"}');
});

test('the precache makes room only where a strategy may have a cache', () => {
  const makesRoom = (options) => sourceOf(options).includes('freeStorage');
  const setUps = [{}, { offlinePage: 'index.html' }, { runtimeCaching: [route({})] }];
  expect(setUps.map(makesRoom)).toEqual([false, false, true]);
});

describe('a function that is copied into the worker', () => {
  // As text, so that the test's compiler leaves the functions alone.
  const warningsFor = (fields) =>
    workerSource([], { runtimeCaching: [{ ...route({}), ...(0, eval)(`(${fields})`) }] }, [])
      .warnings;

  test.each([
    ['{ urlPattern: ({ url }) => url.origin === API }', '.urlPattern uses the variable API,'],
    ['{ urlPattern: ({ url }) => url.origin === origin }', 'the variable origin,'],
    ['{ urlPattern({ url }) { return `${préfixe}` } }', 'the variable préfixe,'],
    ['{ urlPattern: () => import_hosts.CDN }', 'the variable CDN,'],
    ['{ urlPattern: () => URL_PREFIX }', 'the variable URL_PREFIX,'],
    ['{ urlPattern: () => process.env.API }', 'the variable process,'],
    ['{ handler: { handle: () => ({ page }) } }', '.handler.handle uses the variable page,'],
    ['{ options: { plugins: [{ fetchDidFail: () => log() }] } }', 'plugins[0].fetchDidFail uses'],
  ])('gets a warning that names what it has lost: %s', (fields, warning) => {
    expect(warningsFor(fields)).toEqual([expect.stringContaining(warning)]);
  });

  test('gets none for its own variables, for globals, or for words that are no variables', () => {
    const handler = `async function own({ url: { host }, request }) {
      const { a, b = 1 } = self.settings; // not lost
      for (const each of [a, b]) console.log(each.other, { key: 'text' }, /pattern/, own, arguments);
      if (typeof maybe !== 'undefined' && process.env.NODE_ENV) maybe(host, undefined, location);
      return (await caches.match(new URL(request.url))) ?? new Response(new TextEncoder().encode(''));
    }`;
    expect(warningsFor(`{ handler: ${handler} }`)).toEqual([]);
  });
});

test('a precacheFallback that is not precached gets a warning', () => {
  const warningsFor = (fallbackURL) =>
    workerSource(entries, { runtimeCaching: [route({ precacheFallback: { fallbackURL } })] }, [])
      .warnings;
  expect(warningsFor('/index.html')).toEqual([]);
  expect(warningsFor('/gone.html')).toEqual([expect.stringContaining('/gone.html is not')]);
});

test('a worker with a strategy knows of users, and one that only precaches does not', () => {
  expect(sourceOf({ runtimeCaching: [route({})] })).toMatch(
    /useAccounts\(\);[^]*getDefaultRouter\(\)/,
  );
  expect(sourceOf({ offlinePage: 'index.html' })).not.toContain('useAccounts');
});

test("a route's partition goes before the worker's", () => {
  const runtimeCaching = [route({ partition: false }), route(undefined)];
  expect(sourceOf({ runtimeCaching, partition: () => 'tenant' })).toMatch(
    /\{"partition": false\}[^]*\{"partition": .*tenant/,
  );
});

test.each([
  [{ appShell: 'index.html' }, true],
  [{ appShell: 'index.html', navigateFallbackStepAside: false }, false],
  [{ navigateFallback: 'index.html' }, false],
  [{ navigateFallback: 'index.html', navigateFallbackStepAside: true }, true],
  [{ navigateFallback: '/index.html', navigateFallbackStepAside: true }, true],
])('with %j the shell steps aside for a sign-in: %s', (options, isOn) => {
  expect(sourceOf(options).includes('stepAsideForSignIn(')).toBe(isOn);
});
