import { gate, inEachBrowser, until } from '../../rig';
import { workerWith } from './workerWith';

const broadcasting = (options = '') =>
  workerWith(
    `new StaleWhileRevalidate({ cacheName: 'c', plugins: [new BroadcastUpdatePlugin(${options})] })`,
  );

function listen() {
  self.messages = [];
  navigator.serviceWorker.addEventListener('message', ({ data }) => self.messages.push(data));
  navigator.serviceWorker.startMessages();
}

/** What a tab has been told so far. A last message from the worker shows that no more are on their way. */
async function heard(site, tab = site) {
  await site.idle();
  const mark = Math.random();
  await site.inWorker(async (mark) => {
    for (const client of await clients.matchAll()) client.postMessage(mark);
  }, mark);
  await until(() => tab.evaluate((mark) => self.messages?.includes(mark), mark));
  return tab.evaluate(() => self.messages.splice(0).filter(({ type }) => type));
}

const update = (site, path) => ({
  type: 'CACHE_UPDATED',
  meta: 'workbox-broadcast-update',
  payload: { cacheName: 'c', updatedURL: site.origin + path },
});

async function ask(site, url, times) {
  while (times--) await site.text(url).then(site.idle);
}

inEachBrowser(({ open }) => {
  test('tells every page, once, when a validator changes', async () => {
    const site = await open({
      worker: broadcasting(),
      routes: { '/a': ({ hit }) => ({ headers: { etag: `"${hit > 2}"` }, body: 'a' }) },
    });
    const other = await site.openTab();
    for (const tab of [site, other]) await tab.evaluate(listen);
    await ask(site, '/a', 2);
    await ask(site, '/same-length', 2);
    expect(await heard(site)).toEqual([]);
    await ask(site, '/a', 2);
    for (const tab of [site, other]) expect(await heard(site, tab)).toEqual([update(site, '/a')]);
  });

  test('compares bodies where there is no validator', async () => {
    const site = await open({
      worker: broadcasting('{ compareBodies: true }'),
      routes: {
        '/same': 'same',
        '/long': ({ hit }) => 'x'.repeat(1_500_000) + hit,
        '/tagged': ({ hit }) => ({ headers: { etag: 'W/"1"' }, body: `${hit}` }),
      },
    });
    await site.evaluate(listen);
    for (const url of ['/same', '/long', '/tagged']) await ask(site, url, 2);
    expect(await heard(site)).toEqual([update(site, '/long')]);
  });

  test('notifyAllClients: false tells those who were given the old copy', async () => {
    const held = gate();
    const site = await open({
      worker: broadcasting(`{
        notifyAllClients: false,
        headersToCheck: ['x-version'],
        generatePayload: ({ newResponse }) => ({ version: newResponse.headers.get('x-version') }),
      }`),
      routes: {
        '/a': async ({ hit }) => (hit > 1 && (await held), { headers: { 'x-version': hit } }),
      },
    });
    const [sharer, bystander] = [await site.openTab(), await site.openTab()];
    for (const tab of [site, sharer, bystander]) await tab.evaluate(listen);
    await bystander.text('/a').then(site.idle);
    for (const tab of [site, sharer]) await tab.text('/a');
    held.open();
    for (const tab of [site, sharer])
      expect(await heard(site, tab)).toMatchObject([{ payload: { version: '2' } }]);
    expect(await heard(site, bystander)).toEqual([]);
  });

  test.each([true, false])(
    'reaches the page that is still loading, notifyAllClients: %s',
    async (notifyAllClients) => {
      const script = gate();
      const site = await open({
        worker: broadcasting(JSON.stringify({ notifyAllClients })),
        routes: {
          '/page.html': ({ hit }) => ({
            headers: { etag: `"${hit}"` },
            body: '<!doctype html><link rel="icon" href="data:,"><script src="/slow.js"></script>',
          }),
          '/slow.js': () => script,
        },
      });
      await ask(site, '/page.html', 1);
      // In a frame, because WebDriver answers nothing while a tab of its own loads.
      await site.evaluate(() => {
        document.body.append(
          Object.assign(document.createElement('iframe'), { src: '/page.html' }),
        );
      });
      // The script's request alone is left open: its response, and its strategy.
      await until(() => site.hits('/slow.js') && site.hits('/page.html') === 2);
      await until(() => site.inWorker(() => rig.open === 2));
      script.open(`
        parent.messages = [];
        navigator.serviceWorker.addEventListener('message', ({ data }) => parent.messages.push(data));`);
      expect(await heard(site)).toEqual([update(site, '/page.html')]);
    },
  );

  test('BroadcastCacheUpdate works without a strategy or an event', async () => {
    const site = await open({ worker: broadcasting() });
    await site.evaluate(listen);
    await site.inWorker(async () => {
      const [oldResponse, newResponse] = ['1', '2'].map(
        (etag) => new Response('', { headers: { etag } }),
      );
      const broadcast = new BroadcastCacheUpdate();
      const given = { cacheName: 'c', request: new Request('/a'), newResponse };
      await broadcast.notifyIfUpdated(given);
      await broadcast.notifyIfUpdated({ ...given, oldResponse });
    });
    expect(await heard(site)).toEqual([update(site, '/a')]);
  });
});
