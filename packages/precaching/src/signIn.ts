// Keeps a precached shell from hiding the server's sign-in. After each page load, the server is asked
// in the background. While it wants a sign-in, navigations go to it first.
import { assert } from '@switchyard/core';
import { discard, fetchOnce, ignore, isHTML, mayStore, settle } from '@switchyard/core/internal';
import { defaults } from './defaultPrecache';
import { keyFor, matchKey } from './lookUp';
import { tellPages } from './messages';
import type { Precache } from './Precache';

declare const self: ServiceWorkerGlobalScope;

/**
 * A static rule cannot be turned off, so its page is replaced by a redirect that adds this parameter.
 * No rule takes that URL, and the precache's route ignores `utm_` parameters.
 */
const MARK = 'utm_switchyard=sign-in';

/** A page that a static rule answered raises no event, so the worker looks for new ones while it runs. */
const LOOK_MS = 250;

/** A server that is slower holds up no update. Its answer still counts. */
const CHECK_MS = 10_000;

const pathOf = (url: string): string => url.replace(/[?#].*/, '');

/** What tells the shell from other pages, whatever nonce or banner a host adds: the scripts that it loads. */
async function outline(page: Response | undefined): Promise<string | undefined> {
  const text = await page?.text();
  return (
    text
      ?.match(/<script[^>]+src=[^\s>]+/gi)
      ?.join()
      .replace(/<.*?src=/gis, '') ?? text
  );
}

class SignInWatch {
  #precache: Precache;
  #shellKey: string;
  /** The URL by which visitors know the shell. */
  #home: string;
  #cacheName = `switchyard-sign-in-${self.registration.scope}`;
  /** The URL for which the server has asked for a sign-in, until it gives the app again. */
  #refused: Promise<string | undefined>;
  /** Each page that has been checked, with the URL that was refused for it. */
  #pages = new Map<string, string | undefined>();

  constructor(precache: Precache, shellKey: string) {
    this.#precache = precache;
    this.#shellKey = shellKey;
    this.#home = pathOf(shellKey).replace(/index\.html$/, '');
    const saved = caches.match(self.registration.scope, { cacheName: this.#cacheName });
    this.#refused = saved
      .then(async (response) => {
        if (!response) return undefined;
        const { url, pages } = (await response.json()) as { url: string; pages: string[] };
        // Asking about them again could restart a sign-in that is under way.
        for (const id of pages) this.#pages.set(id, undefined);
        return url;
      })
      .catch(ignore);
  }

  /** The answer to a navigation, or nothing if the precache is to give it. */
  async answer(event: FetchEvent): Promise<Response | undefined> {
    // Where a browser gives no id, every page is told.
    const { request, resultingClientId = '' } = event;
    const url = request.url.replace(new RegExp(`[?&]${MARK}`), '');
    const isMarked = url !== request.url;
    // The redirect has done its work. Left in place, it would loop with a host that drops the parameter.
    if (isMarked) await this.#restoreCopies().catch(ignore);

    if (await this.#refused) {
      const response = await fetchOnce(event).catch(ignore);
      if (response && response.status !== 404 && response.status < 500) {
        const isBack =
          response.ok && (pathOf(url) === (await this.#refused) || (await this.#isShell(response)));
        if (!isBack) return response;
        await this.#stepBack().catch(ignore);
      }
      discard(response);
    } else if (!isMarked && request.destination === 'document') {
      event.waitUntil(settle(() => this.#check(url, resultingClientId), CHECK_MS));
    }
    return isMarked ? Response.redirect(url) : undefined;
  }

  /** Checks the pages that a static rule has answered since the last look. */
  async checkNewPages(): Promise<void> {
    await this.#refused;
    for (const { id, url } of await self.clients.matchAll()) {
      if (this.#pages.has(id)) continue;
      this.#pages.set(id, undefined);
      const copy = await (await this.#copies())?.match(url);
      discard(copy);
      if (copy) this.#check(url, id).catch(ignore);
    }
  }

  /** Tells a page if a sign-in is required for it. */
  async tell(clientId: string): Promise<void> {
    const url = this.#pages.get(clientId);
    // A browser that does not name the page of a navigation has every page told.
    const isFor = (id: string): boolean => id === (clientId || id);
    if (url) await tellPages(this.#precache.cacheName, 'SIGN_IN_REQUIRED', { url }, isFor);
  }

  async #check(pageURL: string, clientId: string): Promise<void> {
    this.#pages.set(clientId, undefined);
    // Without the query, which may hold a token that works once.
    let url = pathOf(pageURL);
    let verdict = await this.#ask(url);
    const refused = await this.#refused;
    // The shell may be covering the sign-in page itself.
    if (verdict === 'other' && !refused && url !== this.#home) {
      url = this.#home;
      verdict = await this.#ask(url);
    }
    if (verdict === 'refused') {
      // Without storage it holds until the worker stops.
      await this.#stepAside(url).catch(ignore);
      this.#pages.set(clientId, url);
      // This waits for a page that is still loading.
      await self.clients.get(clientId);
      await this.tell(clientId);
    } else if (refused && (verdict === 'app' || (verdict && url === refused))) {
      await this.#stepBack();
    }
  }

  /** What the server has at `url`. Nothing for a 5xx, and a rejection if it cannot be reached. */
  async #ask(url: string): Promise<'refused' | 'app' | 'other' | undefined> {
    const init: RequestInit = {
      cache: 'no-cache',
      mode: 'same-origin',
      headers: { accept: 'text/html' },
    };
    let response: Response | undefined = await fetch(url, { ...init, redirect: 'manual' });
    // Only following a redirect shows where it leads. That fails if it is to another origin.
    if (response.type === 'opaqueredirect') response = await fetch(url, init).catch(ignore);
    if (!response) return 'refused';
    const isApp = await this.#isShell(response);
    discard(response);
    if (response.status >= 500) return undefined;
    if (isApp) return 'app';
    // Hosts redirect between `/a`, `/a/`, `/a.html` and `/a/index.html`.
    const stem = (href: string): string => href.replace(/(\/|\/index)?(\.html)?$/, '');
    return response.status === 401 || stem(response.url) !== stem(url) ? 'refused' : 'other';
  }

  async #isShell(response: Response): Promise<boolean> {
    if (!response.ok || !isHTML(response)) return false;
    const shell = await matchKey(this.#precache, this.#shellKey);
    return (await outline(response.clone()).catch(ignore)) === (await outline(shell));
  }

  async #stepAside(url: string): Promise<void> {
    this.#refused = Promise.resolve(url);
    await mayStore();
    const saved = new Response(JSON.stringify({ url, pages: [...this.#pages.keys()] }));
    await (await caches.open(this.#cacheName)).put(self.registration.scope, saved);
    const copies = await this.#copies();
    for (const { url: page } of (await copies?.keys()) ?? [])
      await copies!.put(page, Response.redirect(`${page}${page.includes('?') ? '&' : '?'}${MARK}`));
  }

  async #stepBack(): Promise<void> {
    this.#refused = Promise.resolve(undefined);
    await caches.delete(this.#cacheName);
    await this.#restoreCopies();
  }

  async #restoreCopies(): Promise<void> {
    const copies = await this.#copies();
    for (const page of (await copies?.keys()) ?? [])
      if (!(await copies!.match(page))?.ok) await copies!.delete(page);
    await this.#precache.rules?.restorePages();
  }

  /** The cache from which static rules answer navigations, if there is one. */
  async #copies(): Promise<Cache | undefined> {
    const name = await this.#precache.rules?.pageCache();
    return name && (await caches.has(name)) ? caches.open(name) : undefined;
  }
}

/**
 * Lets navigations past the precache while the server wants a sign-in, and raises `signinrequired` in
 * the page. `shellURL` is the precached app shell. Call it in the worker's first run.
 */
export function stepAsideForSignIn(shellURL: string): void {
  const { precache } = defaults;
  const shellKey = precache && keyFor(precache, shellURL);
  assert(
    shellKey,
    'non-precached-url',
    __DEV__ && `stepAsideForSignIn: ${shellURL} is not precached. Precache the shell first.`,
    { url: shellURL },
  );
  if (precache.signIn) return;
  const watch = new SignInWatch(precache, shellKey);
  precache.signIn = watch;
  const looking = setInterval(() => {
    if (precache.rules) watch.checkNewPages().catch(ignore);
    else clearInterval(looking);
  }, LOOK_MS);
  // From a page that has begun to listen, perhaps after it was told.
  self.addEventListener('message', (event) => {
    if ((event.data as { type?: string } | undefined)?.type === 'SWITCHYARD_SIGN_IN_STATE')
      event.waitUntil(watch.tell((event.source as Client).id));
  });
}
