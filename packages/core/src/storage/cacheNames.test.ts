import { cacheNames, claimCache, claimedCaches, logger, setCacheNameDetails } from '..';

test("names are Workbox's until changed", () => {
  expect(cacheNames.runtime).toBe('workbox-runtime-https://site.test/');
  expect(cacheNames.precache).toBe('workbox-precache-v2-https://site.test/');

  setCacheNameDetails({ prefix: 'app', suffix: '', runtime: 'run' });
  expect({ ...cacheNames }).toEqual({
    prefix: 'app',
    suffix: '',
    runtime: 'app-run',
    precache: 'app-precache-v2',
    googleAnalytics: 'app-googleAnalytics',
  });
});

test.each([3, 0, null, false, ['a'], new Date(0)])(
  'a part that is %p is ignored with a warning, and the others count',
  (suffix) => {
    const warn = jest.spyOn(logger, 'warn').mockImplementation(() => {});
    setCacheNameDetails({ prefix: 'old', runtime: 'run', suffix: 'v1' });
    setCacheNameDetails({ prefix: 'new', suffix });
    expect(cacheNames.runtime).toBe('new-run-v1');
    expect(warn.mock.calls).toEqual([[expect.stringContaining('"suffix" is ignored'), suffix]]);
    warn.mockRestore();
  },
);

test('an empty part is left out of the name', () => {
  setCacheNameDetails({ prefix: 'app', runtime: '', suffix: 'v1' });
  expect(cacheNames.runtime).toBe('app-v1');
});

test('a cache that is named by a number is claimed as Cache Storage lists it', () => {
  claimCache(3, 'pinned');
  claimCache('3');
  expect([...claimedCaches()]).toEqual([['3', 'pinned']]);
});
