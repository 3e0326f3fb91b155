import { discard, receive } from '../body';
import { PATIENCE_MS } from '../limits';
import { isEndless } from '../storage/rules';
import { outgoingHeaders, type Trip } from '../Trip';
import { send } from './send';

/** Gives one more caller its own copy of a fetch's response. */
type Flight = (signal: AbortSignal) => Promise<Response>;

const flights = /* @__PURE__ */ new Map<string, Flight>();

/** Starts a fetch that others can join until its body has arrived. It is aborted once all of them have. */
function takeOff(key: string, start: (controller: AbortController) => Promise<Response>): Flight {
  const controller = new AbortController();
  let callers = 0;
  let isAnswered = false;
  let isWatched = false;
  let attempt: () => void;

  const answer = new Promise<Response>((resolve, reject) => {
    attempt = () => {
      start(controller).then((response) => {
        if (isAnswered) discard(response);
        isAnswered = true;
        resolve(response);
      }, reject);
    };
    attempt();
  });

  void answer
    .then((response) =>
      (response.ok && !isEndless(response)
        ? receive(response, AbortSignal.timeout(PATIENCE_MS))
        : Promise.resolve()
      )
        .then((overflow) => discard({ body: overflow }))
        .finally(() => {
          flights.delete(key);
          discard(response);
        }),
    )
    .catch(() => (isAnswered ||= flights.delete(key)));

  return async (signal) => {
    // Whoever joins a hung fetch would have been answered alone, so it is sent once more for them.
    if (callers++ && !isWatched) {
      isWatched = true;
      setTimeout(() => {
        isWatched = false;
        if (!isAnswered) attempt();
      }, PATIENCE_MS);
    }
    signal.addEventListener('abort', () => --callers || controller.abort());
    return (await answer).clone();
  };
}

/** Fetches `request`, or joins a fetch under way that the server could not tell from it. */
export async function sendShared(trip: Trip, request: Request): Promise<Response> {
  const { strategy } = trip;
  if (request.method !== 'GET' || request.signal.aborted) return send(request, strategy);
  const key = JSON.stringify([
    trip.epoch,
    // Without an identity, a key that nobody else has.
    await trip.identity.catch(() => [trip.ticket]),
    strategy.cacheName,
    strategy.fetchOptions,
    strategy.networkDeadlineSeconds,
    (['url', 'mode', 'credentials', 'redirect', 'cache', 'integrity', 'referrer'] as const).map(
      (name) => request[name],
    ),
    ...outgoingHeaders(trip, request),
  ]);
  const joined = flights.get(key);
  const flight = joined ?? takeOff(key, (controller) => send(request, strategy, controller));
  flights.set(key, flight);
  const response = await flight(request.signal);
  // Each subscriber to a live stream needs its own.
  if (joined && isEndless(response)) {
    discard(response);
    return send(request, strategy);
  }
  trip.joined = !!joined;
  return response;
}
