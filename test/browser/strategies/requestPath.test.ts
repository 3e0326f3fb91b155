// How many source files run for one request, by V8's function coverage of an unminified worker.
import { inEachBrowser } from '../../rig';

/** The source files in which a function runs while `act` does. */
async function filesRunBy(site, act) {
  const browser = await site.page.browser().target().createCDPSession();
  const { targetInfos } = await browser.send('Target.getTargets');
  const url = `${site.origin}/sw.js`;
  const worker = await browser
    .connection()
    .createSession(targetInfos.find((target) => target.url === url));
  await worker.send('Profiler.enable');
  await worker.send('Profiler.startPreciseCoverage', { callCount: true });
  await worker.send('Profiler.takePreciseCoverage');
  await act();
  await site.idle();
  const { result } = await worker.send('Profiler.takePreciseCoverage');
  await worker.detach();

  // The bundler heads each file's code with its path.
  const heads = [...(await (await fetch(url)).text()).matchAll(/^ *\/\/ packages\/(.*)/gm)];
  const files = result
    .find((script) => script.url === url)
    .functions.filter(({ ranges }) => ranges[0].count > 0)
    .flatMap(
      ({ ranges }) => heads.findLast(({ index }) => index < ranges[0].startOffset)?.[1] ?? [],
    );
  return [...new Set(files)].sort();
}

const loadScript = (src) =>
  new Promise((onload, onerror) =>
    document.body.append(Object.assign(document.createElement('script'), { src, onload, onerror })),
  );

inEachBrowser(
  ({ open }) => {
    test.each([
      [
        'a StaleWhileRevalidate hit with expiration',
        30,
        `import { ExpirationPlugin } from '@switchyard/plugins';
        import { registerRoute } from '@switchyard/routing';
        import { StaleWhileRevalidate } from '@switchyard/strategies';
        const plugins = [new ExpirationPlugin({ maxEntries: 50, maxAgeSeconds: 3600 })];
        registerRoute(/app\\.js/, new StaleWhileRevalidate({ cacheName: 'c', plugins }));`,
        'strategies/src/request/cacheWrite.ts',
      ],
      [
        'a precached script',
        14,
        `import { precacheAndRoute } from '@switchyard/precaching';
        precacheAndRoute([{ url: '/app.js', revision: '1' }]);`,
        'precaching/src/storage.ts',
      ],
    ])('%s runs in at most %d files', async (name, limit, worker, lastStop) => {
      const site = await open({ worker, routes: { '/app.js': 'self.ran = true' } });
      await site.evaluate(loadScript, '/app.js');
      await site.idle();
      const files = await filesRunBy(site, () => site.evaluate(loadScript, '/app.js'));
      if (process.env.LIST_FILES) console.log(`${name}: ${files.length}\n${files.join('\n')}`);
      expect(files).toContain(lastStop);
      expect(files.length > limit ? files : []).toEqual([]);
    });
  },
  { only: ['chromium'] },
);
