import { discard, ignore, isEndless, writeLog } from '@switchyard/core/internal';
import type { Fetched, GateOptions } from '../gate/Exchange';
import { BUFFER_BYTES, PATIENCE_MS } from '../gate/limits';
import { orAfter } from '../gate/orAfter';
import { receive } from '../gate/receive';
import type { Asker } from './Asker';
import { fetchAlone, withDeadline } from './fetchAlone';

type Answer = Omit<Fetched, 'request'>;

/** The fetches that others can join, by all that the server could tell them apart by. */
const underWay = /* @__PURE__ */ new Map<string, Promise<Answer>>();

function close(key: string, fetched: Promise<Answer>): void {
  if (underWay.get(key) === fetched) underWay.delete(key);
}

const copyOf = (answer: Answer): Answer => ({ ...answer, response: answer.response.clone() });

/** Keeps a fetch open to others until its body has arrived. */
async function offer(key: string, fetched: Promise<Answer>): Promise<void> {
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

/** A fetch that began before a write may have older data, so the worker must see each write's start and end. */
const seesAllWrites = (event: ExtendableEvent): boolean =>
  !writeLog.hasUnseen && (writeLog.isWatched || event.type !== 'fetch');

/** Fetches `request`, or joins a fetch under way that the server could not tell from it. */
export async function fetchShared(
  request: Request,
  options: GateOptions,
  asker: Asker,
  event: ExtendableEvent,
): Promise<Answer> {
  // Without an identity, it is like nobody else's.
  const identity = await asker.identity.then((known) => [known], ignore);
  if (request.method !== 'GET' || !identity || !seesAllWrites(event))
    return fetchAlone(request, options);
  const key = JSON.stringify([
    identity,
    asker.epoch,
    writeLog.count,
    options.cacheName,
    options.fetchOptions,
    options.networkDeadlineSeconds,
    (['url', 'mode', 'credentials', 'redirect', 'cache', 'integrity', 'referrer'] as const).map(
      (name) => request[name],
    ),
    ...asker.headersOf(request),
  ]);

  const other = underWay.get(key);
  if (!other) {
    const own = fetchAlone(request, options);
    const copy = own.then(copyOf);
    void offer(key, own);
    return copy;
  }

  // Alone, this request might have been answered where that fetch hangs, is aborted or runs out of its time.
  const answers = new Map<Response, Answer>();
  const note = (answer: Answer): Response => {
    answers.set(answer.response, answer);
    return answer.response;
  };
  const sendAgain = (): Promise<Response> => {
    close(key, other);
    return fetchShared(request, options, asker, event).then(note);
  };
  const joined = other.then(
    // Each subscriber to a live stream needs its own.
    (answer) =>
      isEndless(answer.response)
        ? fetchAlone(request, options).then(note)
        : note({ ...copyOf(answer), isShared: true }),
    (error: Error) =>
      ['network-deadline', 'AbortError'].includes(error?.name)
        ? sendAgain()
        : Promise.reject(error),
  );
  const response = await withDeadline(orAfter(joined, PATIENCE_MS / 1000, sendAgain), options);
  return answers.get(response)!;
}
