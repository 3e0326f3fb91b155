// The pages and images that a Next.js server makes on request. They come from the network, and
// from a runtime cache when that fails, so they are kept for each user as any strategy's are.
import type { Plugin, RouteHandlerCallbackOptions } from '@switchyard/core';
import {
  discard,
  fetchOnce,
  ignore,
  isHTML,
  keepAlive,
  settle,
  withoutFragment,
} from '@switchyard/core/internal';
import { Route } from '@switchyard/routing';
import { CacheOnly, NetworkFirst } from '@switchyard/strategies';
import { defaults, matchPrecache } from '../defaultPrecache';
import { newClientOf } from '../earlier/ReleaseIndex';
import { openClients } from '../earlier/retire';
import { handle, paramsOf } from '../serve';
import { isPrefetch, pageOf, precachedPage, type NextServer } from './NextSite';
import type { ServerSide } from './payloads';

declare const self: ServiceWorkerGlobalScope;

/** A prefetch renews a page's copy once that is this old. The router keeps a prefetch for as long. */
const RENEW_MS = 300_000;

/** A precached page with Server Actions waits no longer for the server. */
const ACTION_PAGE_MS = 3000;

/** How many links of the first page are taken to be in view, and so prefetched. */
const MOST_LINKS = 20;

/** An install waits no longer for the pages that are open. */
const OPEN_PAGES_MS = 10_000;

/** Whether a page has one of `texts` in it. It reads no further than it must. */
async function mentions(page: Response, texts: readonly string[]): Promise<boolean> {
  const reader = isHTML(page) ? page.clone().body?.getReader() : undefined;
  const decoder = new TextDecoder();
  const overlap = Math.max(...texts.map(({ length }) => length));
  let seen = '';
  for (;;) {
    const chunk = (await reader?.read().catch(ignore))?.value;
    if (!chunk) return false;
    seen = seen.slice(-overlap) + decoder.decode(chunk, { stream: true });
    if (texts.some((text) => seen.includes(text))) {
      reader!.cancel().catch(ignore);
      return true;
    }
  }
}

const pageRequest = (url: string): Request =>
  new Request(url, { headers: { accept: 'text/html' }, redirect: 'manual' });

export class ServerPages implements ServerSide {
  #server: NextServer;
  #pages: NetworkFirst;
  #copies: CacheOnly;
  #files: NetworkFirst;
  /** The pages that are being fetched for the cache. */
  #storing = new Set<string>();

  /** The plugins bound the two caches. */
  constructor(server: NextServer, limits: { pages: Plugin; images: Plugin }) {
    this.#server = server;
    const { scope } = self.registration;
    const ofThisBuild: Plugin = {
      // What a route handler or another app on this origin answers is not ours to store.
      cacheWillUpdate: async ({ response }) =>
        response.status === 200 && (await mentions(response, ['/_next/static/'])) ? response : null,
      // The scripts of another build's page may be gone.
      cachedResponseWillBeUsed: async ({ cachedResponse: page }) =>
        page && (await mentions(page, server.buildMarks)) ? page : null,
    };
    const cacheName = `switchyard-next-pages-${scope}`;
    // An error from the server is shown, as it would be with no worker.
    const fallbackStatuses: number[] = [];
    const matchOptions = { ignoreVary: true };
    this.#copies = new CacheOnly({ cacheName, matchOptions, plugins: [ofThisBuild] });
    this.#pages = new NetworkFirst({
      cacheName,
      matchOptions,
      fallbackStatuses,
      plugins: [
        ofThisBuild,
        limits.pages,
        { fetchDidSucceed: (fetched) => this.#noteBuild(fetched) },
      ],
    });
    this.#files = new NetworkFirst({
      cacheName: `switchyard-next-images-${scope}`,
      fallbackStatuses,
      plugins: [limits.images],
    });
    self.addEventListener('install', (event) => {
      // On an update they would replace the copies that the running release can use.
      if (self.registration.active) return;
      const storing = async (): Promise<void> => {
        await defaults.precache!.installing;
        await settle(() => this.#storeOpenPages(event), OPEN_PAGES_MS);
      };
      event.waitUntil(storing());
    });
  }

  /**
   * The route for precached pages with Server Actions, which goes ahead of the precache's. An action's
   * id may change with the build, so after a deploy a form on the stored page would fail.
   */
  actionRoute(): Route {
    const route = new Route(
      ({ request, url }) => request.mode === 'navigate' && this.#hasActions(url),
      async (call) => {
        const event = call.event as FetchEvent;
        const response = await this.askFirst(event);
        if (response) return this.#noteBuild({ event, response });
        const params = paramsOf(precachedPage(call.url.href)!);
        return handle(defaults.precache!, { ...call, params });
      },
    );
    route.description = { mode: 'navigate', origin: location.origin };
    return route;
  }

  async askFirst(event: FetchEvent): Promise<Response | undefined> {
    if (!this.#hasActions(new URL(pageOf(new URL(event.request.url), this.#server))))
      return undefined;
    const response = await settle(() => fetchOnce(event), ACTION_PAGE_MS);
    if (response && response.status < 500) return response;
    discard(response);
  }

  /** The route for all that is left once the precache and the app's own routes have had their turn. */
  route(offlinePage: string | undefined): Route {
    const { imagePath, hasGuardedFiles } = this.#server;
    const isFile = ({ destination }: Request, { pathname }: URL): boolean =>
      pathname.replace(/\/$/, '') === imagePath ||
      (hasGuardedFiles && /^(image|font|style|script)$/.test(destination));
    return new Route(
      ({ request, url }) =>
        this.#isOurs(url) && (request.mode === 'navigate' || isFile(request, url)),
      (call) =>
        call.request.mode === 'navigate' ? this.#page(call, offlinePage) : this.#file(call),
    );
  }

  /** A click gets only what differs from the page before, which is of no use from any other. So the page is fetched whole. */
  async noteAnswer(event: FetchEvent, response: Response): Promise<void> {
    const { ok, redirected, url, headers } = response;
    const { request } = event;
    // The router goes on to load that page.
    if (isHTML(response)) return;
    const page = pageOf(new URL(request.url), this.#server);
    if (isPrefetch(request)) {
      // A prerendered page is prefetched in full, and the click on it then makes no request.
      const isPrerendered = headers.has('x-nextjs-prerender') || headers.has('x-nextjs-cache');
      if (ok && isPrerendered && !redirected) await this.#store(page, event, RENEW_MS);
      return;
    }
    // After a redirect, this takes the copy of the first URL out of the cache.
    if (ok) await this.#store(page, event);
    if (ok && redirected) await this.#store(pageOf(new URL(url), this.#server), event);
  }

  isPagesRoute(url: URL): boolean {
    return this.#fits(
      url,
      this.#server.pagesRouter.map(([pattern]) => pattern),
    );
  }

  #fits({ pathname }: URL, patterns: readonly RegExp[]): boolean {
    const path = pathname.slice(this.#server.basePath.length);
    return patterns.some((pattern) => pattern.test(path));
  }

  #hasActions(url: URL): boolean {
    return this.#fits(url, this.#server.actionPages) && Boolean(precachedPage(url.href));
  }

  #isOurs(url: URL): boolean {
    const { basePath, handlers } = this.#server;
    const isInApp = `${url.origin}${url.pathname}/`.startsWith(`${location.origin}${basePath}/`);
    return isInApp && !this.#fits(url, handlers);
  }

  /** After a deploy the server renders the next release, whose page must not get this one's files. */
  #noteBuild({ event, response }: { event: ExtendableEvent; response: Response }): Response {
    const clientId = newClientOf(event);
    if ((event as FetchEvent).request?.mode === 'navigate' && clientId && isHTML(response)) {
      const isLater = mentions(response, this.#server.buildMarks).then((isOwn) => !isOwn);
      keepAlive(event, defaults.precache!.index.noteNetworkPage(clientId, isLater));
    }
    return response;
  }

  async #page(
    call: RouteHandlerCallbackOptions,
    offlinePage: string | undefined,
  ): Promise<Response> {
    return this.#pages.handle(call).catch(async (error: unknown) => {
      const page = offlinePage && (await matchPrecache(offlinePage));
      if (!page) throw error;
      return page;
    });
  }

  /** An image that was never fetched in this size may be precached as it was before it was optimized. */
  async #file(call: RouteHandlerCallbackOptions): Promise<Response> {
    return this.#files.handle(call).catch(async (error: unknown) => {
      const source = call.url.searchParams.get('url')?.replace(/\?.*/, '');
      const original = source && (await matchPrecache(source));
      if (!original) throw error;
      return original;
    });
  }

  /** Fetches a page for the cache, unless it is precached or its copy is younger than `freshMs`. */
  async #store(url: string, event: ExtendableEvent, freshMs = 0): Promise<void> {
    if (precachedPage(url) || this.#storing.has(url) || !this.#isOurs(new URL(url))) return;
    this.#storing.add(url);
    try {
      const request = pageRequest(url);
      const copy = freshMs ? await this.#copyOf(url, event) : undefined;
      discard(copy);
      if (Date.now() - Date.parse(copy?.headers.get('date') ?? '') < freshMs) return;
      const [response, done] = this.#pages.handleAll({ request, event });
      discard(await response.catch(ignore));
      await done;
    } finally {
      this.#storing.delete(url);
    }
  }

  /** The page of a first visit was loaded before there was a worker, and has prefetched its links unseen. */
  async #storeOpenPages(event: ExtendableEvent): Promise<void> {
    const storeWithLinks = async ({ url: href }: Client): Promise<void> => {
      const url = withoutFragment(href);
      await this.#store(url, event);
      const file = precachedPage(url);
      const page = await (file ? matchPrecache(file.url) : this.#copyOf(url, event));
      const anchors = (await page?.text())?.matchAll(/<a\s[^>]*?href="(\/[^/"#][^"#]*)/g) ?? [];
      const links = [...anchors]
        .map(([, link]) => new URL(link!.replaceAll('&amp;', '&'), url))
        .filter((link) => this.#fits(link, this.#server.prerendered))
        .map((link) => link.href);
      const first = [...new Set(links)].slice(0, MOST_LINKS);
      await Promise.all(first.map((link) => this.#store(link, event, RENEW_MS)));
    };
    await Promise.all(
      (await openClients()).filter(({ type }) => type === 'window').map(storeWithLinks),
    );
  }

  #copyOf(url: string, event: ExtendableEvent): Promise<Response | undefined> {
    return this.#copies.handle({ request: pageRequest(url), event }).catch(ignore);
  }
}
