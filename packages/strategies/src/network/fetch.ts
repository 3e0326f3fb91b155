import { logger, preloadOf } from '@switchyard/core';
import { passThrough } from '../hooks';
import { nextTicket, type Trip } from '../Trip';
import { prepare, spare } from './prepare';
import { send, withDeadline } from './send';

export type Transport = (trip: Trip, request: Request) => Promise<Response>;

function sendAlone({ strategy }: Trip, request: Request): Promise<Response> {
  const controller = strategy.networkDeadlineSeconds ? new AbortController() : undefined;
  if (controller) request.signal.addEventListener('abort', () => controller.abort());
  return send(request, strategy, controller);
}

/** The one way to the network. */
export async function fetchFor(
  trip: Trip,
  original: Request,
  transport: Transport = sendAlone,
): Promise<Response> {
  const { handler } = trip;
  let request = original;
  trip.joined = false;

  const fail = async (error: Error): Promise<never> => {
    if (__DEV__) logger.for(handler.event).log('The network failed:', error);
    for (const hook of handler.iterateCallbacks('fetchDidFail')) {
      await hook({ error, originalRequest: original.clone(), request: request.clone() });
    }
    throw error;
  };

  if (original.mode === 'navigate') {
    // A preload that failed is the network's answer; fetching would send the navigation twice.
    const preloaded = await withDeadline(preloadOf(handler.event), trip.strategy).catch(fail);
    if (preloaded) return preloaded;
  }

  trip.sent = request = await prepare(handler, original);
  trip.ticket = nextTicket();
  return transport(trip, spare(handler, request))
    .then((answer) => {
      if (__DEV__) logger.for(handler.event).debug('The network answered', answer.status);
      return passThrough(handler, 'fetchDidSucceed', answer, (response) => ({ request, response }));
    })
    .catch(fail);
}
