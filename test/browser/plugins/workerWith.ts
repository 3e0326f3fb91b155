import { workerWith as workerWithScript } from '../workerWith';

/**
 * A worker that gives all but `/` to `strategy` (source text), with the plugins in scope too. Its
 * clock runs `self.skew` milliseconds ahead.
 */
export const workerWith = (strategy, { before = '', method = 'GET' } = {}) =>
  workerWithScript(`
    import * as plugins from '@switchyard/plugins';
    Object.assign(self, plugins, { skew: 0 });
    const now = Date.now;
    Date.now = () => now() + self.skew;
    ${before}
    self.strategy = ${strategy};
    registerRoute(({ url }) => url.pathname !== '/', self.strategy, '${method}');`);

/** Deploys an update. Automated WebKit drops a cache with its worker, unless a page holds it too. */
export async function deployOver(site, cacheName, worker) {
  await site.evaluate(async (name) => void (self.held = await caches.open(name)), cacheName);
  await site.deploy(worker);
}
