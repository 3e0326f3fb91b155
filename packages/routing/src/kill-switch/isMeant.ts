import { isOtherOwnPage } from './query';

declare const self: ServiceWorkerGlobalScope;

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
