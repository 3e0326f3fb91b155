import { until } from '../rig';
import { probeSource, takeOverSource } from '../rig/probe';

const recordConsole = `
self.logged = [];
for (const method of ['debug', 'log', 'info', 'warn', 'error', 'groupCollapsed'])
  console[method] = (...values) => self.logged.push(values.map(String).join(' '));
`;

export const untilControlled = (site) =>
  until(() => site.evaluate(() => Boolean(navigator.serviceWorker.controller)), 'a controller');

/** Installs `code` byte for byte, where `site.deploy` would bundle it again and so mend it. */
export async function install(site, code, options = {}) {
  site.route('/sw.js', probeSource + takeOverSource + recordConsole + code);
  const state = await site.evaluate(async (options) => {
    const { installing, waiting, active } = await navigator.serviceWorker.register(
      '/sw.js',
      options,
    );
    const worker = installing ?? waiting ?? active;
    while (!['activated', 'redundant'].includes(worker.state)) {
      await new Promise((resolve) => (worker.onstatechange = resolve));
    }
    return worker.state;
  }, options);
  expect(state).toBe('activated');
  await untilControlled(site);
}

/** What the worker has written to its console since it was last asked. */
export async function logged(site) {
  await site.idle();
  return site.inWorker(() => self.logged.splice(0));
}

/** A worker that uses every package, given their namespaces. It sets state in one that others read. */
export const workerBody = `
  core.setCacheNameDetails({ prefix: 'site', suffix: '' });
  precaching.precacheAndRoute([{ url: '/shell', revision: '1' }]);
  routing.registerRoute(new routing.ExpressRoute('/img/:name', new strategies.CacheFirst({
    plugins: [new plugins.ExpirationPlugin({ maxEntries: 5 })],
  })));
  routing.registerRoute('/news', new strategies.NetworkFirst());
  routing.registerRoute(({ url }) => url.pathname === '/gone', new pipeline.Pipeline().get(
    pipeline.fromNetwork(), pipeline.fromCache('/shell'),
  ));
`;

export const worker =
  ['core', 'routing', 'strategies', 'plugins', 'precaching', 'pipeline']
    .map((name) => `import * as ${name} from '@switchyard/${name}';\n`)
    .join('') + workerBody;

/** Holds a site that runs `workerBody` to its promise. */
export async function expectToServeOffline(site) {
  expect(await site.text('/img/a')).toBe('/img/a 1');
  expect((await site.stored())['site-runtime']).toEqual({ '/img/a': '/img/a 1' });
  site.down();
  expect(await site.text('/img/a')).toBe('/img/a 1');
  expect(await site.text('/gone')).toBe('/shell 1');
  expect(await site.navigate('/shell')).toBe('/shell 1');
  expect(await site.text('/img/never')).toBeNull();
  expect(await site.inWorker(() => [...rig.unhandled, ...rig.errors])).toEqual([]);
}
