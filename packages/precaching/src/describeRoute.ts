import type { RouteDescription } from '@switchyard/routing';
import type { Manifest } from './manifest';
import type { PrecacheStrategy } from './PrecacheStrategy';
import { storedKeys } from './storage';
import { pagesOf, type URLOptions } from './urlVariations';

/** Nothing is worked out until it is read: entries and plugins may follow, and start-up must be quick. */
export function describeRoute(
  strategy: PrecacheStrategy,
  manifest: Manifest,
  options: URLOptions,
  hasOwnHandler: () => boolean,
): RouteDescription {
  // Whatever this release will keep of earlier ones is in the cache already.
  let stored: string[] | undefined;

  return {
    async ready() {
      stored = await storedKeys(strategy.cacheName).catch(() => undefined);
    },
    get pages() {
      return stored && pagesOf([...manifest.keys(), ...stored], options);
    },
    get cached() {
      const isPlain =
        hasOwnHandler() &&
        !['handle', 'handleAll', '_handle'].some((name) => Object.hasOwn(strategy, name)) &&
        // The strategy's own.
        strategy.plugins.length === 1 &&
        strategy.fallbackToNetwork &&
        !strategy.matchOptions &&
        !strategy.fetchOptions &&
        !strategy.networkDeadlineSeconds;
      if (!isPlain) return undefined;
      // An optional file may be missing from the start, and only the handler stores it later.
      const files = [...manifest.values()].filter((file) => !file.revision && !file.optional);
      return { cacheName: strategy.cacheName, urls: files.map(({ url }) => url) };
    },
  };
}
