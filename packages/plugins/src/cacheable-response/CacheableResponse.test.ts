import { CacheableResponse } from './CacheableResponse';

const headers = { 'X-Cache': 'yes', 'x-other': '1' };

test.each([
  [{ statuses: [200, 404] }, 404, {}, true],
  [{ statuses: [200] }, 404, {}, false],
  [{ headers }, 500, { 'x-cache': 'yes' }, true],
  [{ headers }, 200, { 'x-cache': 'YES' }, false],
  [{ headers, statuses: [200] }, 200, { 'x-other': '1' }, true],
  [{ headers, statuses: [200] }, 404, { 'x-other': '1' }, false],
  [{ headers, statuses: [200] }, 200, {}, false],
])('%j on a %d with %j', (options, status, own, expected) => {
  const response = new Response('', { status, headers: own });
  expect(new CacheableResponse(options).isResponseCacheable(response)).toBe(expected);
});

test.each([
  [undefined, 'statuses-or-headers-required'],
  [{ statuses: 200 }, 'invalid-option'],
  [{ statuses: ['200'] }, 'invalid-option'],
  [{ headers: 'x-cache' }, 'invalid-option'],
])('%j is refused', (options, code) => {
  expect(() => new CacheableResponse(options)).toThrow(code);
});
