import { preloadOf, type Handler, type RouteHandler } from '@switchyard/core';
import { discard } from '@switchyard/core/internal';
import { toHandler } from '../toHandler';
import { isFetchOf } from './fetchEvent';

/** The requests being raced, each with a way to its one fetch until the handler has used that. */
const races = /* @__PURE__ */ new WeakMap<object, (() => Promise<Response>) | undefined>();
const racingHandlers = /* @__PURE__ */ new WeakSet<Handler>();
/** `fetch` as it was before the first race. */
let send: typeof fetch;

export const isRacing = (request: Request): boolean => races.has(request);
export const racesNetwork = (handler: Handler): boolean => racingHandlers.has(handler);

/**
 * In the browser's own race, the handler's `fetch(event.request)` joins the raced request. Only a
 * wrapped `fetch` can give every handler that, and without it the server would be asked twice.
 */
function shareRacedFetches(): void {
  send = fetch;
  self.fetch = (input, init) => {
    const join = races.get(input as Request);
    const isSame = (): boolean =>
      Object.keys(init ?? {}).every((option) => /^(signal|referrer(Policy)?)$/.test(option));
    if (!join || !isSame()) return send(input, init);
    races.set(input as Request, undefined);
    const signal = init?.signal;
    return new Promise((resolve, reject) => {
      signal?.addEventListener('abort', () => reject(signal.reason));
      join().then(resolve, reject);
    });
  };
}

/** The network's answer if it is a 2xx and comes first, or else what `ask` gives. */
export function race<Answer extends Promise<Response> | undefined>(
  event: FetchEvent,
  ask: () => Answer,
): Answer {
  const { request } = event;
  if (request.method !== 'GET' || isRacing(request)) return ask();
  if (!send) shareRacedFetches();

  // Copied before the handler can take the preload and read it.
  const preload = preloadOf(event).then((response) => response?.clone());
  preload.catch(() => {});
  let copies: Promise<[Response, Response]> | undefined;
  const start = (): Promise<[Response, Response]> =>
    (copies ??= preload
      .then((response) => response ?? send(request))
      .then((response) => [response, response.clone()]));
  races.set(request, async () => (await start())[1]);

  const handled = ask();
  if (!handled) {
    races.delete(request);
    preload.then(discard, () => {});
    return handled;
  }
  const network = start().then(([own]) => own);
  const winner = Promise.race([
    handled,
    network.then(
      (response) => (response.ok ? response : handled),
      () => handled,
    ),
  ]);
  event.waitUntil(Promise.allSettled([handled]));
  void Promise.allSettled([winner, handled, network]).then(([won, ...rest]) => {
    for (const lost of rest) {
      if (lost.status === 'fulfilled' && lost.value !== (won as typeof lost).value)
        discard(lost.value);
    }
    races
      .get(request)?.()
      .then(discard, () => {});
    races.set(request, undefined);
  });
  return winner as Answer;
}

/** Lets the network answer in place of `handler` when it is faster. Compiles to a racing rule. */
export function raceNetwork<Params>(handler: RouteHandler<Params>): Handler<Params> {
  const inner = toHandler(handler) as Handler<Params>;
  const racing: Handler<Params> = {
    declines: (request) => inner.declines?.(request) ?? false,
    handle(options) {
      const ask = async (): Promise<Response> => inner.handle(options);
      return isFetchOf(options.event, options.request) ? race(options.event, ask) : ask();
    },
  };
  racingHandlers.add(racing as Handler);
  return racing;
}
