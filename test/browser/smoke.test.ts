// One site's life from install to update. `npm test` runs this in every installed engine.
import { inEachBrowser, until } from '../rig';

const html = (body) => ({ headers: { 'content-type': 'text/html' }, body });

const release = (revision) => `
  import { ExpirationPlugin } from '@switchyard/plugins';
  import { createHandlerBoundToURL, precacheAndRoute } from '@switchyard/precaching';
  import { ExpressRoute, NavigationRoute, registerRoute, useStaticRouting } from '@switchyard/routing';
  import { CacheFirst, NetworkFirst, StaleWhileRevalidate } from '@switchyard/strategies';

  precacheAndRoute([
    { url: '/shell.html', revision: '${revision}' },
    { url: '/app.3f9a1c2b.js', revision: null },
  ]);
  registerRoute(new NavigationRoute(createHandlerBoundToURL('/shell.html'), { allowlist: [/^\\/app\\//] }));
  registerRoute('/news', new NetworkFirst({ cacheName: 'news' }));
  registerRoute('/avatar', new StaleWhileRevalidate({ cacheName: 'avatars' }));
  registerRoute(new ExpressRoute('/images/:name', new CacheFirst({
    cacheName: 'images',
    plugins: [new ExpirationPlugin({ maxEntries: 1 })],
  })));
  useStaticRouting();`;

inEachBrowser(
  ({ open }) => {
    const openRelease = () =>
      open({
        worker: release(1),
        routes: {
          '/shell.html': html('<body><script src="/app.3f9a1c2b.js"></script>first'),
          '/app.3f9a1c2b.js': `document.body.append('started ')`,
        },
      });

    test('a precached app starts offline, and an update fetches only what changed', async () => {
      const site = await openRelease();
      site.down();
      expect(await site.navigate('/app/never-opened')).toBe('started first');

      site.up();
      site.route('/shell.html', html('<body><script src="/app.3f9a1c2b.js"></script>second'));
      const boot = await site.inWorker(() => rig.boot);
      expect(await site.deploy(release(2))).toBe('activated');
      await site.takenOverFrom(boot);
      site.down();
      expect(await site.navigate('/app/never-opened')).toBe('started second');
      expect([site.hits('/shell.html'), site.hits('/app.3f9a1c2b.js')]).toEqual([2, 1]);
    });

    test('each strategy answers in its own way online, and from its cache offline', async () => {
      const site = await openRelease();
      const visit = async () => {
        const bodies = [];
        for (const path of ['/news', '/avatar', '/images/a']) bodies.push(await site.text(path));
        await site.idle();
        return bodies;
      };
      expect(await visit()).toEqual(['/news 1', '/avatar 1', '/images/a 1']);
      expect(await visit()).toEqual(['/news 2', '/avatar 1', '/images/a 1']);
      site.down();
      expect(await visit()).toEqual(['/news 2', '/avatar 2', '/images/a 1']);
      expect(await site.text('/images/never-fetched')).toBeNull();
    });

    test('expiration trims a cache', async () => {
      const site = await openRelease();
      await site.text('/images/a');
      await site.idle();
      await site.text('/images/b');
      await until(
        async () => !(await site.stored()).images?.['/images/a'],
        'the older image to go',
      );
      expect((await site.stored()).images).toEqual({ '/images/b': '/images/b 1' });
    });
  },
  { smoke: true },
);
