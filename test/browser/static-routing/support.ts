/** A worker with the packages' exports in scope. `seen` lists the requests that reached it. */
export const worker = (body, before = '') => `
  import * as routing from '@switchyard/routing';
  import { CacheFirst, NetworkFirst, NetworkOnly } from '@switchyard/strategies';
  import { precacheAndRoute } from '@switchyard/precaching';
  const { ExpressRoute, NavigationRoute, Route, Router, raceNetwork, registerRoute } = routing;
  const { setCatchHandler, setDefaultHandler, useKillSwitch, useStaticRouting } = routing;
  const say = (text) => () => new Response(text);
  const express = (...args) => registerRoute(new ExpressRoute(...args));
  Object.assign(self, { routing, seen: [] });
  self.addEventListener('fetch', ({ request }) => seen.push(request.url.replace(location.origin, '')));
  ${before}
  ${body}`;

export const withoutAddRoutes = `delete self.InstallEvent?.prototype.addRoutes;`;

/** Notes in `added` each list of rules that the browser accepts. */
export const spyOnAddRoutes = `
  self.added = [];
  if (self.InstallEvent) {
    const { addRoutes } = InstallEvent.prototype;
    InstallEvent.prototype.addRoutes = function (rules) {
      return addRoutes.call(this, rules).then(() => void added.push(rules));
    };
  }`;

/** Fetches each URL from the page: `{url: body}`, with `null` for a network error. */
export const bodies = (tab, urls, init) =>
  tab.evaluate(
    async (urls, init) => {
      const result = {};
      for (const url of urls) {
        result[url] = await fetch(url, init).then(
          (response) => response.text(),
          () => null,
        );
      }
      return result;
    },
    urls,
    init,
  );

export async function expectBodies(tab, expected, init) {
  expect(await bodies(tab, Object.keys(expected), init)).toEqual(expected);
}

/** Those of `urls` that have never reached the running worker. */
export async function bypassed(site, urls) {
  const seen = await site.inWorker(() => seen);
  return urls.filter((url) => !seen.includes(url));
}

export const store = (tab, cacheName, entries) =>
  tab.evaluate(
    async (cacheName, entries) => {
      const cache = await caches.open(cacheName);
      for (const [url, body] of Object.entries(entries)) await cache.put(url, new Response(body));
    },
    cacheName,
    entries,
  );

/** A server that answers `net` to everything. */
export const net = { '*': { headers: { 'access-control-allow-origin': '*' }, body: 'net' } };

/** Repeatable choices. */
export function chooser(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  below(1);
  const pick = (list) => list[below(list.length)];
  const some = (most, make) => Array.from({ length: below(most + 1) }, (_, index) => make(index));
  return { below, pick, some };
}
