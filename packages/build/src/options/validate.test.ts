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
  [route({ options: { cacheName: 'a', expiration: { staleIfErrorSeconds: 1 } } }), 'maxAgeSeconds'],
  [route({ options: { backgroundSync: { name: 'a', options: { maxAttempts: 0 } } } }), '1 or more'],
  [
    route({ options: { backgroundSync: { name: 'a', options: { idempotencyHeader: 'a b' } } } }),
    'the name of a header',
  ],
  [route({ urlPattern: 'https://' }), 'urlPattern must be a URL'],
  [{ killSwitch: { query: 'a&&b' } }, 'killSwitch.query must be a query string'],
  [{ killSwitch: 'yes' }, 'killSwitch must be true or false'],
  [{ globPatterns: ['{a,b}'.repeat(40)] }, 'globPatterns[0] has braces that expand to more than'],
  [{ globIgnores: ['{1..999999999}'] }, 'globIgnores[0] has braces that expand to more than'],
  [{ templatedURLs: { a: ['*a'.repeat(30)] } }, 'more than 10 wildcards'],
  [{ globPatterns: ['!(a)'.repeat(30)] }, 'more than 10 wildcards'],
  [route({ options: { expiration: { maxEntires: 1 } } }), 'Did you mean "maxEntries"?'],
  [route({ options: { cacheableResponse: { headers: { 'a b': '' } } } }), 'no response can have'],
  [route({ options: { networkTimeoutSeconds: 1 } }), 'only NetworkFirst and NetworkOnly'],
])('%j is an error', (options, message) => {
  expect(() => generate(options)).toThrow(message);
});

test('a glob that is too long is an error, and a long list of errors is cut short', () => {
  expect(() => generate({ globPatterns: ['a'.repeat(70_000)] })).toThrow('the limit is 50,000');
  expect(() => generate({ globPatterns: Array(1000).fill(1) })).toThrow(/\[19].*\n.*980 more/);
});

test.each([
  [{ options: { cacheName: 'a', expiration: { maxAgeSeconds: 0 } } }, 'sets no limit'],
  [{ options: { cacheName: 'a', expiration: { maxEntries: 0 } } }, 'sets no limit'],
  [{ options: { cacheName: 'a', expiration: {} } }, 'sets no limit'],
  [{ options: { cacheableResponse: {} } }, 'tests nothing'],
  [{ urlPattern: '/api/*' }, 'has no wildcards'],
  [{ urlPattern: '/users/:id' }, 'has no wildcards'],
])('the route %j builds as in Workbox, with a warning', (fields, warning) => {
  expect(generate(route(fields))).toEqual([expect.stringContaining(warning)]);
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
