import { CacheExpiration, ExpirationPlugin } from '.';
import { isFresh, toLimits } from './limits';

test.each([
  undefined,
  { purgeOnQuotaError: true },
  { maxEntries: 0 },
  { maxEntries: -1 },
  { maxEntries: 1.5 },
  { maxEntries: 'many' },
  { maxEntries: 5, maxAgeSeconds: NaN },
  { maxAgeSeconds: -1 },
])('%j is refused', (options) => {
  expect(() => new ExpirationPlugin(options)).toThrow('max-entries-or-age-required');
});

test.each([
  { maxEntries: 5, staleIfErrorSeconds: 60 },
  { maxAgeSeconds: 5, staleIfErrorSeconds: -1 },
  { maxAgeSeconds: 5, staleIfErrorSeconds: 'long' },
])('%j is refused too', (options) => {
  expect(() => new ExpirationPlugin(options)).toThrow('staleIfErrorSeconds');
});

test('0 beside another limit means none, as in Workbox', () => {
  expect(toLimits({ maxEntries: 0, maxAgeSeconds: 0.5 })).toEqual({
    entries: Infinity,
    ageMs: 500,
    staleMs: 0,
  });
});

test('a clock that was set back does not keep an entry fresh', () => {
  const limits = toLimits({ maxAgeSeconds: 3600 });
  expect(isFresh(Date.now() + 1000, limits)).toBe(true);
  expect(isFresh(Date.now() + 86_400_000, limits)).toBe(false);
});

test('CacheExpiration needs a name, and an age to test against', async () => {
  expect(() => new CacheExpiration({ maxEntries: 1 })).toThrow('invalid-cache-name');
  await expect(new CacheExpiration('c', { maxEntries: 1 }).isURLExpired('/a')).rejects.toThrow(
    'expired-test-without-max-age',
  );
});
