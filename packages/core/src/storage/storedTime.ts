import type { PluginCallbackParam } from '../plugin';

/** Of the few headers that the key of a `no-cors` request may be given, the one that no GET has. */
const TIME_HEADER = 'content-language';

/** Version 1 of the format has the time on the response. */
const V1_TIME_HEADER = 'x-switchyard-stored';

/** Below this, a device's clock that is a few minutes behind the server's would matter. */
const SHORTEST_DATED_MS = 600_000;

/** A copy of `key` that says it is stored now. */
export function withTime(key: Request): Request {
  // Any option would drop the client hints, which a response's `Vary` may name.
  const copy = new Request(key);
  copy.headers.set(TIME_HEADER, `x-stored-${Date.now()}`);
  return copy;
}

const timeOn = (key: Request | undefined): number =>
  Number(key?.headers.get(TIME_HEADER)?.split('x-stored-')[1]) || 0;

type Hit = PluginCallbackParam['cachedResponseWillBeUsed'];

/** The key that a hit is stored under. */
export async function storedKey(hit: Hit): Promise<Request | undefined> {
  const cache = await caches.open(hit.cacheName);
  return (await cache.keys(hit.storageKey ?? hit.request, hit.matchOptions)).at(-1);
}

/**
 * When a hit was stored, exactly enough to compare with an age limit, or 0 if it does not say. The
 * key costs a second look-up, which a `Date` in the first half of a long limit saves.
 */
export async function storedTime(
  hit: Hit,
  { headers }: Response,
  limitMs: number,
): Promise<number> {
  const v1Time = Number(headers.get(V1_TIME_HEADER));
  if (v1Time) return v1Time;
  const date = Date.parse(headers.get('date') ?? '');
  const age = Date.now() - date;
  if (limitMs >= SHORTEST_DATED_MS && age >= 0 && age < limitMs / 2) return date;
  return hit.cacheName ? timeOn(await storedKey(hit)) : 0;
}
