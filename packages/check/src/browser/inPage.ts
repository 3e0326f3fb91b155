// These functions are sent to the page as text, so each can use nothing from around it.

/** What a page shows. */
export interface View {
  url: string;
  title: string;
  heading: string;
  text: string;
  links: Link[];
}

export interface Link {
  url: string;
  /** False for a link that opens another tab. */
  clickable: boolean;
}

/** Reads the page. Given a URL, it then clicks the link to it, if there is one. */
export function readPage(click?: string): View {
  const roots: (Document | ShadowRoot)[] = [document];
  for (const root of roots) {
    for (const { shadowRoot } of root.querySelectorAll('*')) if (shadowRoot) roots.push(shadowRoot);
  }
  // Libraries turn links with these attributes into writes.
  const writes = '[data-method],[data-turbo-method],[hx-post],[hx-put],[hx-patch],[hx-delete]';
  const anchors = roots
    .flatMap((root) => [...root.querySelectorAll('a[href]')])
    .filter((each) => each instanceof HTMLAnchorElement)
    .filter((each) => each.origin === location.origin && each.protocol === location.protocol)
    .filter((each) => !each.matches(`[download],${writes}`));
  const links = anchors.map(({ href, target }) => ({
    // A fragment names a page only for a hash router.
    url: href.replace(/#(?![/!]).*/, ''),
    clickable: ['', '_self', '_top', '_parent'].includes(target),
  }));
  const view = {
    url: location.href,
    title: document.title,
    heading: document.querySelector('h1')?.innerText.trim() ?? '',
    text: document.body?.innerText.slice(0, 50_000) ?? '',
    links,
  };
  // Not with the mouse, which cannot reach a closed menu and could hit whatever covers the link.
  anchors[links.findIndex(({ url, clickable }) => clickable && url === click)]?.click();
  return view;
}

/** Resolves when the page has loaded and its scripts have nothing left to do. */
export function whenIdle(): Promise<boolean> {
  return new Promise((resolve) => {
    requestIdleCallback(() => resolve(document.readyState === 'complete'), { timeout: 1000 });
  });
}

/** Runs before the page's scripts. It stops forms, and passes on what a Switchyard install reports. */
export function preparePage(binding: string): void {
  addEventListener(
    'submit',
    (event) => {
      event.preventDefault();
      event.stopImmediatePropagation();
    },
    true,
  );
  // `form.submit()` fires no submit event.
  (globalThis as { navigation?: EventTarget }).navigation?.addEventListener('navigate', (event) => {
    const { formData, sourceElement } = event as { formData?: unknown; sourceElement?: unknown };
    if (formData || sourceElement instanceof HTMLFormElement) event.preventDefault();
  });
  if (self !== top) return;
  navigator.serviceWorker?.addEventListener('message', ({ data }) => {
    const isFailure = data?.type === 'PRECACHE_FAILED' && !data.payload?.optional;
    if (!isFailure && data?.type !== 'PRECACHE_MISMATCH') return;
    (Reflect.get(globalThis, binding) as (text: string) => void)(JSON.stringify(data.payload));
  });
}

export async function cacheKeys(): Promise<string[]> {
  const urls: string[] = [];
  for (const name of await caches.keys()) {
    for (const { url } of await (await caches.open(name)).keys()) urls.push(url);
  }
  return urls;
}

/** Asks for a new worker now. The browser would do so itself a few seconds after a navigation. */
export async function lookForUpdate(): Promise<void> {
  const registrations = await navigator.serviceWorker.getRegistrations();
  await Promise.allSettled(registrations.map((registration) => registration.update()));
}

export async function fetchAll(urls: string[]): Promise<void> {
  await Promise.allSettled(urls.map(async (url) => (await fetch(url)).arrayBuffer()));
}

export interface GroupsAnswer {
  groups?: { name: string; install: string }[];
  isDone?: boolean;
  error?: { reason: string; url?: string; status?: number };
}

/** Gives `undefined` if the worker has not answered after ten seconds, as one without groups never does. */
export async function askAboutGroups(message: object): Promise<GroupsAnswer | undefined> {
  const { port1, port2 } = new MessageChannel();
  (await navigator.serviceWorker.getRegistration())?.active?.postMessage(message, [port2]);
  return new Promise((resolve) => {
    port1.onmessage = ({ data }: MessageEvent<GroupsAnswer>) => resolve(data);
    setTimeout(() => resolve(undefined), 10_000);
  });
}
