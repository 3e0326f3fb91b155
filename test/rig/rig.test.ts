import { gate, inEachBrowser, until } from '.';

const worker = `
  self.addEventListener('fetch', (event) => {
    if (event.request.url.endsWith('/own')) event.respondWith(new Response('from the worker'));
  });`;

inEachBrowser(
  ({ open }) => {
    test('a site has a worker in control and a server that can go away', async () => {
      const site = await open({ worker });
      expect(await site.text('/a')).toBe('/a 1');
      expect(await site.navigate('/a')).toBe('/a 2');
      site.down();
      expect(await site.text('/a')).toBeNull();
      expect(await site.navigate('/a')).toBeNull();
      expect(await site.text('/own')).toBe('from the worker');
    });

    test('a call that is held up does not hold up others', async () => {
      const held = gate();
      const site = await open({ worker, routes: { '/held': () => held } });
      const answer = site.text('/held');
      await until(() => site.hits('/held'));
      expect(await site.inWorker((a, b) => a + b, 1, 2)).toBe(3);
      held.open('late');
      expect(await answer).toBe('late');
    });

    test('a worker can be stopped and replaced', async () => {
      const site = await open({ worker });
      const boot = await site.inWorker(() => rig.boot);
      await site.stopWorker();
      expect(await site.inWorker(() => rig.boot)).not.toBe(boot);
      expect(await site.deploy(`self.oninstall = (e) => e.waitUntil(Promise.reject(1));`)).toBe(
        'redundant',
      );
      expect(await site.deploy(`self.release = 2;`)).toBe('activated');
      expect(await (await site.openTab()).text('/own')).toBe('/own 1');
    });

    test('a deploy is not lost to an update check that already has the old script', async () => {
      const held = gate();
      const site = await open({ worker });
      const old = await site.text('/sw.js');
      const before = site.hits('/sw.js');
      site.route('/sw.js', () => held);
      await site.evaluate(async () => {
        void (await navigator.serviceWorker.ready).update();
        const { update } = ServiceWorkerRegistration.prototype;
        ServiceWorkerRegistration.prototype.update = function () {
          self.hasAsked = true;
          return update.call(this);
        };
      });
      await until(() => site.hits('/sw.js') > before);
      const state = site.deploy('self.release = 2;');
      await until(() => site.evaluate(() => self.hasAsked));
      held.open(old);
      expect(await state).toBe('activated');
      expect(await site.inWorker(() => self.release)).toBe(2);
    });

    test('an unhandled rejection is seen', async () => {
      const site = await open({ worker });
      const seen = await site.inWorker(async () => {
        Promise.reject(new Error('lost'));
        await new Promise((resolve) => self.addEventListener('unhandledrejection', resolve));
        return rig.unhandled.splice(0);
      });
      expect(seen).toEqual(['Error: lost']);
    });
  },
  { stoppable: true },
);
