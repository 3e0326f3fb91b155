// A runtime request's way to the network: the preload, the plugins, the deadline and shared fetches.
import { logger, SwitchyardError } from '@switchyard/core';
import {
  discard,
  ignore,
  isEndless,
  onServerAnswer,
  orAfter,
  racedFetches,
  receive,
  routedPreload,
  writeLog,
} from '@switchyard/core/internal';
import { handOn } from './hooks';
import { BUFFER_BYTES, PATIENCE_MS } from './limits';
import type { Fetched, RequestContext } from './RequestContext';
import { writeOrder } from './writeOrder';

type Answer = Pick<Fetched, 'response' | 'ticket' | 'isShared'>;

/**
 * Asks the network. A navigation that the browser has preloaded is not sent again. With `share`,
 * equivalent requests under way make one fetch.
 */
export async function fetchFromNetwork(
  context: RequestContext,
  original: Request,
  share?: boolean,
): Promise<Fetched> {
  const { event, hooks, options, fetches } = context;
  let request = original;
  const succeed = (answer: Answer): Fetched => {
    const fetched = { ...answer, original, request };
    fetches.push(fetched);
    if (answer.response?.status < 500) for (const listener of onServerAnswer) listener();
    return fetched;
  };
  const fail = async (error: Error): Promise<never> => {
    if (__DEV__) logger.for(event).log('The network failed:', error);
    await hooks.fetchFailed(error, original, request);
    throw error;
  };

  if (original.mode === 'navigate') {
    // A preload that failed is the network's answer; fetching would send the navigation twice.
    const response = await withDeadline(context, routedPreload(event), discard).catch(fail);
    if (response) return succeed({ response, ticket: context.ticket });
  }

  request = await hooks.requestToSend(original);
  try {
    const answer = await (share ? fetchShared : fetchAlone)(context, handOn(request, event));
    if (__DEV__) logger.for(event).debug('The network answered', answer.response.status);
    const response = await hooks.pass('fetchDidSucceed', answer.response, (value) => ({
      request,
      response: value,
      fetchOptions: options.fetchOptions,
    }));
    return succeed({ ...answer, response });
  } catch (error) {
    return fail(error as Error);
  }
}

/**
 * Rejects if `answer` has not come by the hard deadline. The fetch is not aborted, since a signal
 * would change the request; a late answer goes to `release`.
 */
function withDeadline<Value>(
  { options: { networkDeadlineSeconds: seconds } }: RequestContext,
  answer: Promise<Value>,
  release: (late: Value) => void,
): Promise<Value> {
  const expire = async (): Promise<never> => {
    throw new SwitchyardError(
      'network-deadline',
      { seconds },
      __DEV__ &&
        `The server sent no answer within networkDeadlineSeconds (${seconds}). Raise that option, or set a catch handler to give a fallback.`,
    );
  };
  return orAfter(answer, seconds, expire, release);
}

/** Fetches the request as it is. Any option drops its client hints, so only the app's own are passed. */
async function fetchAlone(context: RequestContext, request: Request): Promise<Answer> {
  const ticket = writeOrder.nextTicket();
  const init = request.mode === 'navigate' ? undefined : context.options.fetchOptions;
  const joinRace = init ? undefined : racedFetches.get(request);
  const response = await withDeadline(context, joinRace?.() ?? fetch(request, init), discard);
  return { ticket, response };
}

/** The fetches that others can join, by all that the server could tell them apart by. */
const underWay = /* @__PURE__ */ new Map<string, Promise<Answer>>();

function close(key: string, answer: Promise<Answer>): void {
  if (underWay.get(key) === answer) underWay.delete(key);
}

const copyOf = (answer: Answer): Answer => ({ ...answer, response: answer.response.clone() });

const release = ({ response }: Answer): void => discard(response);

/** Keeps a fetch open to others until its body has arrived. */
async function offer(key: string, answer: Promise<Answer>): Promise<void> {
  underWay.set(key, answer);
  const { response } = (await answer.catch(ignore)) ?? {};
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), PATIENCE_MS);
  if (response?.ok && !isEndless(response))
    await receive(response, controller.signal, BUFFER_BYTES).catch(ignore);
  close(key, answer);
  clearTimeout(timer);
  controller.abort();
  discard(response);
}

/** Fetches `request`, or joins a fetch under way that the server could not tell from it. */
async function fetchShared(context: RequestContext, request: Request): Promise<Answer> {
  const { options, event } = context;
  // Without an identity, a key that nobody else has.
  const identity = await Promise.all([context.identity, context.user]).catch(() => context.ticket);
  // A fetch that began before a write may have older data, so the worker must see each write's start and end.
  const seesAllWrites = !writeLog.hasUnseen && (writeLog.isWatched || event.type !== 'fetch');
  if (request.method !== 'GET' || !seesAllWrites) return fetchAlone(context, request);
  const key = JSON.stringify([
    identity,
    context.epoch,
    writeLog.count,
    options.cacheName,
    options.fetchOptions,
    options.networkDeadlineSeconds,
    (['url', 'mode', 'credentials', 'redirect', 'cache', 'integrity', 'referrer'] as const).map(
      (name) => request[name],
    ),
    ...context.outgoingHeaders(request),
  ]);

  const other = underWay.get(key);
  if (!other) {
    const own = fetchAlone(context, request);
    const copy = own.then(copyOf);
    void offer(key, own);
    return copy;
  }

  // Alone, this request might have been answered where that fetch hangs, is aborted or runs out of its time.
  const sendAgain = (): Promise<Answer> => {
    close(key, other);
    return fetchShared(context, request);
  };
  const joined = other.then(
    // Each subscriber to a live stream needs its own.
    (answer) =>
      isEndless(answer.response)
        ? fetchAlone(context, request)
        : { ...copyOf(answer), isShared: true },
    (error: Error) =>
      ['network-deadline', 'AbortError'].includes(error?.name)
        ? sendAgain()
        : Promise.reject(error),
  );
  return withDeadline(context, orAfter(joined, PATIENCE_MS / 1000, sendAgain, release), release);
}
