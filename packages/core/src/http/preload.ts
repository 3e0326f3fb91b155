// Fetches that begin before a handler asks: the navigation preload, and a race's fetch.
import { ignore } from '../async';
import { isWebKit } from '../browser';
import { discard } from './response';

/** For a preload that is on its way to the worker as the worker answers. */
const GRACE_MS = 250;

/**
 * `event.preloadResponse`, made safe to wait for: it rejects for an error response, and gives
 * nothing once the browser has cancelled the preload.
 */
export async function preloadOf(event: ExtendableEvent): Promise<Response | undefined> {
  // eslint-disable-next-line switchyard/within-floor -- It is used only where it is there.
  const { preloadResponse, handled } = event as FetchEvent;
  const response = await new Promise<Response | undefined>((resolve, reject) => {
    Promise.resolve(preloadResponse).then(resolve, reject);
    // WebKit cancels it when the worker answers, and then never settles it.
    if (handled && isWebKit()) {
      handled.then(() => setTimeout(resolve, GRACE_MS), reject);
    }
  });
  if (response?.type === 'error') throw new TypeError();
  return response;
}

/** The preload, for a route. A 401 is dropped: the browser asks for a password only on a fetch. */
export async function routedPreload(event: ExtendableEvent): Promise<Response | undefined> {
  const response = await preloadOf(event);
  if (response?.status !== 401) return response;
  discard(response);
}

/** The preload, where it stands in for the browser's own request: not one made for preloads alone. */
export async function usablePreload(event: ExtendableEvent): Promise<Response | undefined> {
  const response = await routedPreload(event);
  if (!/navigation-preload/i.test(response?.headers.get('vary') ?? '')) return response;
  discard(response);
}

/** For each request in a race, the way to a copy of its one answer. A strategy looks here before it fetches. */
export const racedFetches: WeakMap<Request, () => Promise<Response>> =
  /* @__PURE__ */ new WeakMap();

const fetchOwn = async (event: FetchEvent): Promise<Response> =>
  (await usablePreload(event)) ?? fetch(event.request);

/**
 * Has the race and the strategies share one fetch of the event's request. Call the result once both
 * are done asking: it lets go of the original, which would otherwise hold the whole body.
 */
export function markRaced(event: FetchEvent): () => void {
  let original: Promise<Response> | undefined;
  racedFetches.set(event.request, async () => {
    original ??= fetchOwn(event);
    return (await original).clone();
  });
  return () => {
    racedFetches.delete(event.request);
    original?.then(discard, ignore);
  };
}

/** The preload, or else the network's answer to the event's request. After `markRaced`, a copy of it. */
export const fetchOnce = (event: FetchEvent): Promise<Response> =>
  racedFetches.get(event.request)?.() ?? fetchOwn(event);
