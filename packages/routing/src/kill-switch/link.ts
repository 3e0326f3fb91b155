// The kill switch's link: its query, and whether a visit to it should remove the worker.
import { settle } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

/** The kill switch's queries, each as its `name=value` parts. Static routing keeps them for the handler. */
export const killQueries: string[][] = [];

/** Compared as they are spelled, not decoded, so that a static rule can match the same URLs. */
export const partsOf = ({ search }: URL): string[] => search.slice(1).split('&');

const urlHas = (url: string, query: readonly string[]): boolean =>
  query.every((part) => partsOf(new URL(url)).includes(part));

/** Whether `request` loads the link in a tab, and not in a frame. */
export const hasQuery = ({ mode, destination, url }: Request, query: readonly string[]): boolean =>
  mode === 'navigate' && !/frame|embed|object/.test(destination) && urlHas(url, query);

/** Whether `url` is a page of this origin other than the link itself. It may be empty. */
export const isOtherOwnPage = (url: string, query: readonly string[]): boolean =>
  url.startsWith(`${location.origin}/`) && !urlHas(url, query);

export function withoutQuery(href: string, query: readonly string[]): string {
  const url = new URL(href);
  const rest = partsOf(url).filter((part) => !query.includes(part));
  url.search = rest.length ? `?${rest.join('&')}` : '';
  return url.href;
}

/** A reload or a step through the history, which keeps the referrer of a visit that is long over. */
function isRepeat(request: Request): boolean {
  // Only Chromium has the flag, and it gives every POST the cache mode of a reload.
  const { isReloadNavigation = request.cache === 'no-cache' } = request as {
    isReloadNavigation?: boolean;
  };
  return isReloadNavigation || /force-cache|only-if-cached/.test(request.cache);
}

/** Chromium names the page that a navigation leaves. Elsewhere that is the one with the focus. */
async function leavesOwnPage({ clientId }: FetchEvent, query: readonly string[]): Promise<boolean> {
  const pages = await self.clients.matchAll({ includeUncontrolled: true, type: 'window' });
  return pages.some(
    ({ id, focused, frameType, url }) =>
      (clientId ? id === clientId : focused) &&
      frameType !== 'nested' &&
      isOtherOwnPage(url, query),
  );
}

/**
 * Whether the link was followed from this origin, or shows no sign that a page led to it. A worker
 * is not shown `Sec-Fetch-Site`, so a page that hides both its referrer and its policy passes for typing.
 */
export async function isMeant(event: FetchEvent, query: readonly string[]): Promise<boolean> {
  const { request } = event;
  const { method, referrer, referrerPolicy } = request;
  if (isRepeat(request)) return false;
  if (referrer) return isOtherOwnPage(referrer, query);
  const mayBeTyped =
    method === 'GET' && ['', 'strict-origin-when-cross-origin'].includes(referrerPolicy);
  return mayBeTyped || leavesOwnPage(event, query);
}

/** A server that has to start up first may take this long. */
const PATIENCE_MS = 10_000;

/** Whether the server of the page at `url` answers. `navigator.onLine` knows only of the device. */
export async function isOnline(url: string): Promise<boolean> {
  // Without the query, which may hold a token that works once.
  const { origin, pathname } = new URL(url);
  const response = await settle(
    () => fetch(origin + pathname, { method: 'HEAD', cache: 'no-store', redirect: 'manual' }),
    PATIENCE_MS,
  );
  // From 502 on, a gateway says that the site is down. 501 is from a server that has no HEAD.
  return !!response && response.status < 502;
}
