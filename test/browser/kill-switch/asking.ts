import { until } from '../../rig';
import { comesTo, follow, html, imports, inventory, shows, unhurried, view } from './support';

const LINK = '/page?kill-sw=true';
// Without the scopes, of which WebKit at times lists none. Each test goes on to use the worker.
const intact = { caches: ['downloads'], databases: ['switchyard-caches:/'] };
const gone = { scopes: [], caches: [], databases: [] };

const withHeaders = (body, headers) => ({
  ...html(body),
  headers: { ...html().headers, ...headers },
});
const refresh = (url) => `<meta http-equiv="refresh" content="0;url=${url}">`;
const post = (url, field = 'a') =>
  `<form method="post" action="${url}"><input name="${field}" value="1"></form>
  <script>document.forms[0].submit()</script>`;

const isTitled = (tab, title) =>
  comesTo(tab, (title) => document.title === title && document.readyState === 'complete', title);
const asks = (tab) => isTitled(tab, 'Reset this site?');
const click = (tab, selector) =>
  tab.evaluate(
    (selector) => void setTimeout(() => document.querySelector(selector).click()),
    selector,
  );

export function asking({ open, engine }) {
  /** A site with downloads that cannot be fetched again. */
  async function openSite(options = '') {
    const site = await open({
      routes: { '/page': html('live') },
      worker: `${imports} ${unhurried} useKillSwitch(${options});
        registerRoute(/download/, new CacheOnly({ cacheName: 'downloads' }));`,
    });
    await site.evaluate(async () =>
      (await caches.open('downloads')).put('/download', new Response('film')),
    );
    return site;
  }

  async function arriveFrom(site, origin, body, headers) {
    site.route('/from', withHeaders(body, headers));
    await site.goto(origin);
    await follow(site, '/from');
  }

  async function isRemoved(site) {
    await shows(site, 'live');
    expect(await view(site)).toEqual({ text: 'live', url: '/page', isControlled: false });
    expect(await inventory(site)).toEqual(gone);
  }

  test('from another site it asks, and deletes only when the visitor agrees', async () => {
    const site = await openSite();
    const link = site.origin + LINK;
    const hidden = (policy) => ({ 'referrer-policy': policy });
    for (const [body, headers] of [
      [post(link, 'switchyard-agreed')],
      [post(link, 'switchyard-agreed'), hidden('no-referrer')],
      // WebKit shows a worker no referrer policy, so there these look typed.
      ...(engine === 'webkit'
        ? []
        : [
            [refresh(link), hidden('no-referrer')],
            [refresh(link), hidden('same-origin')],
          ]),
      [refresh(link)],
    ]) {
      await arriveFrom(site, site.otherOrigin, body, headers);
      await asks(site);
    }
    await site.evaluate(() => {
      document.title = '';
      setTimeout(() => location.reload());
    });
    await asks(site);
    expect(await inventory(site)).toMatchObject(intact);
    expect(site.hits('/page')).toBe(0);

    await click(site, 'button');
    await isRemoved(site);
    expect(site.requests.filter(({ method }) => method === 'POST')).toEqual([]);
  });

  test('with alwaysAsk a typed link asks, on a page that shows its URL as text', async () => {
    const site = await openSite('{ alwaysAsk: true }');
    const rest = `?a=&quot;&lt;b&gt;'#"><b>`;
    await site.goto(`/page?kill-sw=true&${rest.slice(1)}`);
    await asks(site);
    expect(await site.evaluate(() => document.querySelector('b'))).toBe(null);
    await click(site, 'a');
    await shows(site, 'live');
    expect((await view(site)).url).toContain('/page?a=&quot;&lt;b&gt;%27');
    expect(await inventory(site)).toMatchObject(intact);

    // As in a browser that is set to send no referrers.
    await site.goto(LINK);
    await site.evaluate(() =>
      document.head.insertAdjacentHTML('beforeend', '<meta name="referrer" content="no-referrer">'),
    );
    await click(site, 'button');
    await isRemoved(site);
  });

  test('in a frame it is an ordinary URL, and from a page of the site it takes one step', async () => {
    const site = await openSite();
    const text = await site.evaluate(async (src) => {
      const frame = Object.assign(document.createElement('iframe'), { src, hidden: true });
      document.body.append(frame);
      await new Promise((resolve) => (frame.onload = resolve));
      return frame.contentDocument.body.textContent;
    }, LINK);
    expect(text).toBe('live');
    expect(await inventory(site)).toMatchObject(intact);
    await follow(site, LINK);
    await isRemoved(site);
  });

  test.each([
    [
      'a site that sends no referrer',
      (site) => arriveFrom(site, site.origin, refresh(LINK), { 'referrer-policy': 'no-referrer' }),
    ],
    ['a form', (site) => arriveFrom(site, site.origin, post(LINK))],
  ])('from the site itself it takes one step: %s', async (_, go) => {
    const site = await openSite();
    await go(site);
    await isRemoved(site);
  });

  test('while the server is out of reach it deletes nothing, and says so', async () => {
    const site = await openSite();
    site.down();
    await site.goto(LINK);
    await isTitled(site, 'Nothing was deleted');
    site.up();
    site.route('/page', { status: 503 });
    await site.evaluate(() => (document.title = ''));
    await click(site, 'button');
    await isTitled(site, 'Nothing was deleted');
    expect(await inventory(site)).toMatchObject(intact);

    site.route('/page', ({ method }) => (method === 'HEAD' ? { status: 501 } : html('live')));
    await click(site, 'button');
    await isRemoved(site);
  });

  // The others have no speculation rules, and keep the page for a step back.
  if (engine !== 'chromium') return;

  test('a prefetch does nothing, and the click that follows works', async () => {
    const site = await openSite();
    await site.inWorker(() => {
      const { respondWith } = FetchEvent.prototype;
      FetchEvent.prototype.respondWith = function (response) {
        respondWith.call(this, response);
        self.purpose = this.request.headers.get('sec-purpose');
      };
    });
    site.route(
      '/from',
      html(`<script type="speculationrules">{"prefetch":[{"urls":["${LINK}"]}]}</script>`),
    );
    await site.goto('/from');
    await until(() => site.inWorker(() => self.purpose === 'prefetch'));
    await site.idle();
    expect(await inventory(site)).toMatchObject(intact);
    await follow(site, LINK);
    await isRemoved(site);
  });

  test('a step back to the link asks, on a page that no other can frame or keep hold of', async () => {
    const site = await openSite();
    site.down();
    const headers = (await site.page.goto(site.origin + LINK)).headers();
    site.up();
    // A message evicts the page from the back/forward cache, so that it loads again.
    await site.evaluate(
      () => void ((self.channel = new BroadcastChannel('a')).onmessage = () => {}),
    );
    await site.goto('/');
    await site.evaluate(
      () =>
        new Promise((resolve) => {
          new BroadcastChannel('a').onmessage = () => resolve();
          new BroadcastChannel('a').postMessage('');
        }),
    );
    await site.page.goBack();
    await asks(site);
    expect(headers['content-security-policy']).toContain("frame-ancestors 'none'");
    expect(headers['cross-origin-opener-policy']).toBe('same-origin');
    expect(await inventory(site)).toMatchObject(intact);
  });
}
