import { ignore } from '@switchyard/core/internal';
import type { Route } from '@switchyard/routing';
import type { Precache } from './Precache';
import type { PrecacheParams } from './serve';
import { storedKeys } from './storage';
import { pagesOf, type URLOptions } from './urlVariations';

/** Nothing is worked out until it is read: entries and plugins may follow, and start-up must be quick. */
export function describeRoute(
  route: Route,
  precache: Precache,
  options: URLOptions,
  find: (url: string) => PrecacheParams | undefined,
): void {
  const { handler } = route;
  const { cacheName, manifest, index } = precache;
  // Whatever this release will keep of earlier ones is in the cache already.
  let stored: string[] | undefined;

  route.description = {
    async ready() {
      stored = await storedKeys(cacheName).catch(ignore);
    },
    get pages() {
      return stored && pagesOf([...manifest.files.keys(), ...stored], options);
    },
    get cached() {
      if (route.handler !== handler || precache.host?.isPlain() === false) return undefined;
      // An optional file may be missing from the start, and only the handler stores it later.
      const files = [...manifest.files.values()].filter((file) => !file.revision && !file.optional);
      return { cacheName, urls: files.map(({ url }) => url) };
    },
    release: {
      installed: () => precache.installing,
      isSuspect: (key) => index.provisional[key] === 'suspect',
      keepUp(rules) {
        precache.rules = rules;
      },
      pages() {
        const files = [...manifest.files.keys()].filter((url) => /(\/[^./?]*|\.html?)$/.test(url));
        return (pagesOf(files, options) ?? files).flatMap((url) => {
          const key = find(url)?.cacheKey;
          return key ? [[url, key]] : [];
        });
      },
    },
  };
}
