import { mutationCount } from '@switchyard/core';
import { discard, isEndless } from '@switchyard/core/internal';
import { receive } from '../receive';
import { PATIENCE_MS } from '../limits';
import { orAfter } from '../orAfter';
import { outgoingHeaders, type Trip } from '../Trip';
import { send, withDeadline } from './send';

interface Flight {
  /** Gives one more caller its own copy of the response. */
  join(signal: AbortSignal): Promise<Response>;
  /** Takes no more callers. */
  close(): void;
}

const flights = /* @__PURE__ */ new Map<string, Flight>();

/** Starts a fetch that others can join until its body has arrived. It is aborted once all of them have. */
function takeOff(key: string, { strategy }: Trip, request: Request): Flight {
  const controller = new AbortController();
  const answer = send(request, strategy, controller);
  let callers = 0;
  const flight: Flight = {
    async join(signal) {
      callers++;
      signal.addEventListener('abort', () => --callers || controller.abort());
      return (await answer).clone();
    },
    close: () => flights.get(key) === flight && flights.delete(key),
  };
  flights.set(key, flight);

  void answer.then(async (response) => {
    const body = await (response.ok &&
      !isEndless(response) &&
      receive(response, AbortSignal.timeout(PATIENCE_MS)).catch(() => {}));
    flight.close();
    [response, { body: body || null }].forEach(discard);
  }, flight.close);
  return flight;
}

/** Fetches `request`, or joins a fetch under way that the server could not tell from it. */
export async function sendShared(trip: Trip, request: Request): Promise<Response> {
  const { strategy } = trip;
  if (request.method !== 'GET' || request.signal.aborted) return send(request, strategy);
  const key = JSON.stringify([
    // Without an identity, a key that nobody else has.
    await trip.identity.catch(() => [trip.ticket]),
    trip.epoch,
    mutationCount(),
    strategy.cacheName,
    strategy.fetchOptions,
    strategy.networkDeadlineSeconds,
    (['url', 'mode', 'credentials', 'redirect', 'cache', 'integrity', 'referrer'] as const).map(
      (name) => request[name],
    ),
    ...outgoingHeaders(trip, request),
  ]);
  const flight = flights.get(key);
  trip.joined = !!flight;
  if (!flight) return takeOff(key, trip, request).join(request.signal);

  // Alone, this request might have been answered where that fetch hangs or runs out of its time.
  const sendAgain = (): Promise<Response> => (flight.close(), sendShared(trip, request));
  const shared = flight.join(request.signal).then(
    // Each subscriber to a live stream needs its own.
    (response) => (isEndless(response) ? (discard(response), send(request, strategy)) : response),
    (error: Error) => (error?.name === 'network-deadline' ? sendAgain() : Promise.reject(error)),
  );
  return withDeadline(orAfter(shared, PATIENCE_MS / 1000, sendAgain), strategy);
}
