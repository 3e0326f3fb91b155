import { discard } from './discard';
import { ignore } from './ignore';
import { usablePreload } from './preload';

/** For each request in a race, the way to a copy of its one answer. The gate looks here before it fetches. */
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
