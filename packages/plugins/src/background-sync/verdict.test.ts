import { retryAfterMs } from '@switchyard/core/internal';
import { defaultVerdict, pauseMs } from './verdict';

test.each([
  [{ status: 200 }, 'accepted'],
  [{ status: 204 }, 'accepted'],
  [{ status: 0, type: 'opaque' }, 'accepted'],
  ...[408, 425, 429, 500, 503, 599].map((status) => [{ status }, 'retry']),
  [{ status: 503, redirected: true }, 'retry'],
  ...[304, 400, 401, 404, 409].map((status) => [{ status }, 'refused']),
  [{ status: 200, redirected: true }, 'refused'],
  [{ status: 0, type: 'opaqueredirect' }, 'refused'],
])('%j is %s', (response, verdict) => {
  expect(defaultVerdict({ ...response, ok: response.status >= 200 && response.status < 300 })).toBe(
    verdict,
  );
});

test.each([
  ['120', 120_000],
  ['Sun, 06 Nov 1994 08:50:00 GMT', 60_000],
  ['Sunday, 06-Nov-94 08:50:00 GMT', 60_000],
  ['Sun Nov  6 08:50:00 1994', 60_000],
  ['Sun, 06 Nov 1994 08:00:00 GMT', 0],
  ['-5', 0],
  ['soon', 0],
  ['', 0],
])("Retry-After: %s, by the server's clock", (value, ms) => {
  expect(
    retryAfterMs(new Headers({ 'retry-after': value, date: 'Sun, 06 Nov 1994 08:49:00 GMT' })),
  ).toBe(ms);
});

test("without a Date header, a date counts from the device's clock", () => {
  const now = jest.spyOn(Date, 'now').mockReturnValue(Date.UTC(1994, 10, 6, 8, 49));
  expect(retryAfterMs(new Headers({ 'retry-after': 'Sun, 06 Nov 1994 08:50:00 GMT' }))).toBe(
    60_000,
  );
  now.mockRestore();
});

test.each([
  [0, 1000],
  [3, 8000],
  [5000, 300_000],
])('after %i failures the pause is from %i ms', (failures, least) => {
  expect(pauseMs(1000, failures)).toBeGreaterThanOrEqual(least);
  expect(pauseMs(1000, failures)).toBeLessThanOrEqual(least * 1.25);
});
