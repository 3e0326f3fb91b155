import type { Handler, RouteHandler } from '@switchyard/core';
import { discard, fetchOnce, ignore, markRaced, racedFetches } from '@switchyard/core/internal';
import { askHandler } from '../Router';
import { toHandler } from '../Route';
import { isFetchOf } from '../listen';
import { RACE } from './rule';
import { staticRouting } from './staticRouting';

export const isRacing = (request: Request): boolean => racedFetches.has(request);

/** Nothing where the browser races the request: it lets one fetch join, and that is the handler's. */
async function fetchRival(event: FetchEvent): Promise<Response | undefined> {
  const { browserRaces } = staticRouting;
  if (browserRaces && (await browserRaces.has(event))) return;
  return fetchOnce(event);
}

/** The network's answer if it is a 2xx and comes first, or else what `ask` gives. */
export function race(
  event: FetchEvent,
  ask: () => Promise<Response> | undefined,
): Promise<Response> | undefined {
  const { request } = event;
  if (request.method !== 'GET' || isRacing(request)) return ask();

  let preload: unknown;
  event.preloadResponse?.then((response: unknown) => {
    preload = response;
  }, ignore);
  const release = markRaced(event);
  // The race may have dropped the preload that a handler hands on, so that gets the race's answer.
  const handled = ask()?.then((own) => (own && own === preload ? fetchOnce(event) : own));
  if (!handled) {
    release();
    return;
  }
  const network = fetchRival(event).catch(ignore);
  const winner = Promise.race([handled, network.then((rival) => (rival?.ok ? rival : handled))]);

  const finished = handled.catch(ignore);
  event.waitUntil(finished);
  void Promise.all([winner.catch(ignore), finished, network]).then(([won, ...all]) => {
    for (const each of all) if (each !== won) discard(each);
    // A handler may still be reading the preload itself.
    if (!preload) release();
  });
  return winner;
}

/** Lets the network answer in place of `handler` when it is faster. Compiles to a racing rule. */
export function raceNetwork<Params>(handler: RouteHandler<Params>): Handler<Params> {
  const inner = toHandler(handler) as Handler<Params>;
  const handle: Handler<Params>['handle'] = (options) => {
    const ask = (): Promise<Response> | undefined => askHandler(inner, options);
    return (isFetchOf(options.event, options.request) ? race(options.event, ask) : ask())!;
  };
  return {
    handle,
    declines: (request) => inner.declines?.(request) ?? false,
    describe() {
      return this.handle === handle ? { source: RACE } : undefined;
    },
  };
}
