// One visitor of the app of source.ts, with a browser profile and a port of their own.
import { Host } from '../../packages/check/src/host/Host';
import { waitForWorker } from '../../packages/check/src/waitForWorker';
import { until } from '../rig/until';

export class Visitor {
  /** `site` is an exported folder or a server's origin. */
  static async of(browser, site, { basePath = '', trailingSlash }) {
    const visitor = new Visitor();
    visitor.site = await Host.start(site, { base: `${basePath}/` });
    visitor.context = await browser.createBrowserContext();
    visitor.page = await visitor.context.newPage();
    visitor.urlOf = (link) => {
      const [path, query] = link.split(/(?=\?)/);
      const spelled = basePath + path.replace(/\/$/, '') + (trailingSlash ? '/' : '');
      return new URL((spelled || '/') + (query ?? ''), visitor.site.url).href;
    };
    return visitor;
  }

  /** Loads a page, and gives its heading once React runs it. */
  async open(link) {
    await this.page.goto(this.urlOf(link), { timeout: 60_000 });
    await this.edition();
    return this.text('h1');
  }

  /** The first visit, up to the point where the worker controls the page. */
  async arrive(link) {
    await this.open(link);
    await waitForWorker(this.page, { timeoutSeconds: 90 });
    await until(() => this.page.evaluate('!!navigator.serviceWorker.controller'));
  }

  /** The release whose code runs the page. */
  edition() {
    return until(() => this.read('document.documentElement.dataset.hydrated'), 'the page to run');
  }

  /** Nothing while a page is loading. */
  read(expression) {
    return this.page.evaluate(expression).catch(() => undefined);
  }

  text(selector) {
    return this.read(`document.querySelector(${JSON.stringify(selector)})?.textContent`);
  }

  /** Follows a link, and gives the new heading, the URL and whether the router did without a page load. */
  async click(link, seconds) {
    const before = await this.text('h1');
    await this.page.evaluate(`window.isSamePage = true;
      document.querySelector('[data-to=${JSON.stringify(link)}]').click()`);
    const heading = await until(
      async () => {
        const now = await this.text('h1');
        return now !== before && now;
      },
      `the click on ${link} to lead away from "${before}"`,
      seconds,
    );
    const isSoft = Boolean(await this.read('window.isSamePage'));
    if (!isSoft && (await this.read('location.protocol')) === 'http:') await this.edition();
    return { heading, isSoft, url: await this.read('location.href') };
  }

  /** The URLs in the caches whose names have `name` in them. */
  stored(name) {
    return this.page.evaluate(`(async () => {
      const urls = [];
      for (const each of await caches.keys()) {
        if (!each.includes(${JSON.stringify(name)})) continue;
        urls.push(...(await (await caches.open(each)).keys()).map(({ url }) => url));
      }
      return urls;
    })()`);
  }

  untilStored(name, text) {
    const isStored = async () => (await this.stored(name)).some((url) => url.includes(text));
    return until(isStored, `${text} to be stored`);
  }

  setCookie(user) {
    return this.page.evaluate(`document.cookie = 'user=${user}; path=/'`);
  }

  async goOffline() {
    await this.site.goOffline();
    const session = await this.page.createCDPSession();
    await session.send('Network.clearBrowserCache');
    await session.detach();
  }

  async leave() {
    await this.context.close();
    await this.site.close();
  }
}
