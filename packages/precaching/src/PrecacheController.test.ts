import { addPlugins, PrecacheController, PrecacheFallbackPlugin } from '.';

const codeOf = (action) => {
  try {
    action();
  } catch (error) {
    return error.code;
  }
};

test('gives entries the keys that Workbox gives them', () => {
  const controller = new PrecacheController();
  controller.addToCacheList([
    'a.1.js',
    { url: '/b.js', revision: null },
    { url: '/c?x=1#top', revision: 'r 1', integrity: 'sha256-a' },
    { url: 'https://cdn.test/d.js', revision: 7 },
  ]);
  expect([...controller.getURLsToCacheKeys()]).toEqual([
    ['https://site.test/a.1.js', 'https://site.test/a.1.js'],
    ['https://site.test/b.js', 'https://site.test/b.js'],
    ['https://site.test/c?x=1', 'https://site.test/c?x=1&__WB_REVISION__=r+1'],
    ['https://cdn.test/d.js', 'https://cdn.test/d.js?__WB_REVISION__=7'],
  ]);
  expect(controller.getIntegrityForCacheKey(controller.getCacheKeyForURL('c?x=1'))).toBe(
    'sha256-a',
  );
});

test.each([
  ['add-to-cache-list-unexpected-type', null],
  ['add-to-cache-list-unexpected-type', ''],
  ['add-to-cache-list-unexpected-type', { revision: '1' }],
  ['add-to-cache-list-unexpected-type', 'http://'],
  ['add-to-cache-list-unexpected-type', 'data:,a'],
  ['add-to-cache-list-unexpected-type', { url: '/x', revision: {} }],
  ['add-to-cache-list-conflicting-entries', { url: 'a.js', revision: '2' }],
  ['add-to-cache-list-conflicting-entries', '/a.js'],
  ['add-to-cache-list-conflicting-integrities', { url: '/a.js', revision: '1', integrity: 'b' }],
])('throws %s for %j, and adds nothing of that list', (code, entry) => {
  const controller = new PrecacheController();
  controller.addToCacheList([{ url: '/a.js', revision: '1', integrity: 'a' }]);
  expect(codeOf(() => controller.addToCacheList(['/new.js', entry]))).toBe(code);
  expect(controller.getCachedURLs()).toEqual(['https://site.test/a.js']);
});

test.each([
  ['invalid-manifest', () => new PrecacheController().precache(undefined)],
  ['non-precached-url', () => new PrecacheController().createHandlerBoundToURL('/')],
  ['invalid-option', () => new PrecacheController({ concurrency: 0 })],
  ['invalid-option', () => new PrecacheController({ retries: '2' })],
  ['invalid-option', () => new PrecacheController({ stallSeconds: 0 })],
  ['invalid-option', () => new PrecacheController().precache([], { keepReleases: Infinity })],
  ['invalid-option', () => new PrecacheFallbackPlugin({})],
  ['invalid-option', () => addPlugins({})],
])('misuse throws %s (%#)', (code, action) => {
  expect(codeOf(action)).toBe(code);
});
