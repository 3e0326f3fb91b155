import { validate } from './validate';

const generate = (options) => validate('generateSW', { swDest: 'sw.js', ...options });
const route = (fields) => ({
  runtimeCaching: [{ urlPattern: /a/, handler: 'CacheFirst', ...fields }],
});

test.each([
  ['generateSW', 'GenerateSW'],
  ['getManifest', 'GetManifest'],
  ['injectManifest', 'InjectManifest'],
  ['GenerateSW', 'WebpackGenerateSW'],
  ['InjectManifest', 'WebpackInjectManifest'],
])('%s knows every option of workbox-build, and takes its defaults', (caller, name) => {
  const { properties, required = [] } = jest.requireActual(
    `workbox-build/build/schema/${name}Options.json`,
  );
  const needed = Object.fromEntries(required.map((key) => [key, 'path']));
  for (const [key, { default: value }] of Object.entries(properties)) {
    expect(() => validate(caller, { ...needed, [key]: value ?? Symbol() })).not.toThrow(
      value === undefined || value === null ? 'is not an option' : undefined,
    );
  }
});

test.each([
  [{ globPattern: [] }, '"globPattern" is not an option here. Did you mean "globPatterns"?'],
  [{ skipwaiting: true }, 'Did you mean "skipWaiting"?'],
  [{ navigateFallbackBlacklist: [] }, 'Did you mean "navigateFallbackDenylist"?'],
  [{ maximumFileSize: 1 }, 'Did you mean "maximumFileSizeToCacheInBytes"?'],
  [{ constructor: 1 }, '"constructor" is not an option'],
  [{ swDest: undefined }, 'swDest is required.'],
  [{ globPatterns: '*.js' }, "globPatterns must be an array, not '*.js'."],
  [{ navigateFallbackDenylist: ['/api'] }, 'navigateFallbackDenylist[0] must be a RegExp'],
  [{ navigationPreload: true }, 'navigationPreload needs a runtimeCaching route'],
  [route({ handler: 'cacheFirst' }), 'Did you mean "CacheFirst"?'],
  [route({ urlPattern: undefined }), 'runtimeCaching[0].urlPattern is required.'],
  [route({ options: { expiration: { maxEntries: 1 } } }), 'needs options.cacheName'],
  [route({ options: { cacheName: 'a', expiration: {} } }), 'needs maxEntries or maxAgeSeconds'],
  [route({ options: { expiration: { maxEntires: 1 } } }), 'Did you mean "maxEntries"?'],
  [route({ options: { cacheableResponse: {} } }), 'needs statuses or headers'],
  [route({ options: { networkTimeoutSeconds: 1 } }), 'only NetworkFirst and NetworkOnly'],
])('%j is an error', (options, message) => {
  expect(() => generate(options)).toThrow(message);
});

test('options that are no object are an error', () => {
  expect(() => validate('getManifest', undefined)).toThrow('The options must be an object');
});

test('an option that means nothing here gets a warning, unless it asks for what is done anyway', () => {
  const warnings = generate({
    babelPresetEnvTargets: ['chrome >= 56'],
    inlineWorkboxRuntime: false,
    offlineGoogleAnalytics: true,
    ...route({ options: { broadcastUpdate: { channelName: 'a', options: {} } } }),
  });
  expect(warnings).toEqual(Array(4).fill(expect.stringContaining('has no effect')));
  expect(generate({ inlineWorkboxRuntime: true, offlineGoogleAnalytics: false })).toEqual([]);
});
