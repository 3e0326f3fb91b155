import { discard, ignore, isEndless, orAfter, receive, writeLog } from '@switchyard/core/internal';
import type { Fetched } from '../gate/Exchange';
import { BUFFER_BYTES, PATIENCE_MS } from '../gate/limits';
import { fetchAlone, withDeadline } from './fetchAlone';
import { outgoingHeaders } from './owner';
import type { RuntimeExchange } from './RuntimeExchange';

/** The fetches that others can join, by all that the server could tell them apart by. */
const underWay = /* @__PURE__ */ new Map<string, Promise<Fetched>>();

function close(key: string, fetched: Promise<Fetched>): void {
  if (underWay.get(key) === fetched) underWay.delete(key);
}

const copyOf = (fetched: Fetched): Fetched => ({ ...fetched, response: fetched.response.clone() });

const letGo = ({ response }: Fetched): void => discard(response);

/** Keeps a fetch open to others until its body has arrived. */
async function offer(key: string, fetched: Promise<Fetched>): Promise<void> {
  underWay.set(key, fetched);
  const { response } = (await fetched.catch(ignore)) ?? {};
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), PATIENCE_MS);
  if (response?.ok && !isEndless(response))
    await receive(response, controller.signal, BUFFER_BYTES).catch(ignore);
  close(key, fetched);
  clearTimeout(timer);
  controller.abort();
  discard(response);
}

/** Fetches `request`, or joins a fetch under way that the server could not tell from it. */
export async function fetchShared(exchange: RuntimeExchange, request: Request): Promise<Fetched> {
  const { options, event } = exchange;
  // Without an identity, a key that nobody else has.
  const identity = await exchange.identity.catch(() => [exchange.ticket]);
  // A fetch that began before a write may have older data, so the worker must see each write's start and end.
  const seesAllWrites = !writeLog.hasUnseen && (writeLog.isWatched || event.type !== 'fetch');
  if (request.method !== 'GET' || !seesAllWrites) return fetchAlone(exchange, request);
  const key = JSON.stringify([
    identity,
    exchange.epoch,
    writeLog.count,
    options.cacheName,
    options.fetchOptions,
    options.networkDeadlineSeconds,
    (['url', 'mode', 'credentials', 'redirect', 'cache', 'integrity', 'referrer'] as const).map(
      (name) => request[name],
    ),
    ...outgoingHeaders(exchange, request),
  ]);

  const other = underWay.get(key);
  if (!other) {
    const own = fetchAlone(exchange, request);
    const copy = own.then(copyOf);
    void offer(key, own);
    return copy;
  }

  // Alone, this request might have been answered where that fetch hangs, is aborted or runs out of its time.
  const sendAgain = (): Promise<Fetched> => {
    close(key, other);
    return fetchShared(exchange, request);
  };
  const joined = other.then(
    // Each subscriber to a live stream needs its own.
    (fetched) =>
      isEndless(fetched.response)
        ? fetchAlone(exchange, request)
        : { ...copyOf(fetched), isShared: true },
    (error: Error) =>
      ['network-deadline', 'AbortError'].includes(error?.name)
        ? sendAgain()
        : Promise.reject(error),
  );
  return withDeadline(exchange, orAfter(joined, PATIENCE_MS / 1000, sendAgain, letGo), letGo);
}
