import { cacheNames, setCacheNameDetails } from '.';

test("names are Workbox's until changed, and a bad change leaves them alone", () => {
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

  expect(() => setCacheNameDetails({ prefix: 'other', runtime: '' })).toThrow('invalid-cache-name');
  expect(() => setCacheNameDetails({ suffix: 2 })).toThrow('invalid-cache-name');
  expect(cacheNames.runtime).toBe('app-run');
});
