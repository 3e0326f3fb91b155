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
  expect(source).toContain('[{"own": 1}, new CacheableResponsePlugin({"statuses": [0]})]');
  expect(source).not.toContain('Range');
});

test('each switch adds its statement', () => {
  const statements = {
    skipWaiting: '\nself.skipWaiting();',
    clientsClaim: '\nclientsClaim();',
    cleanupOutdatedCaches: '\ncleanupOutdatedCaches();',
    navigationPreload: '\nenableNavigationPreload();',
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
