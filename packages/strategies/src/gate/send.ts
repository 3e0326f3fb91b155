import { logger } from '@switchyard/core';
import { racedFetches, routedPreload } from '@switchyard/core/internal';
import type { Exchange, Fetched, GateOptions } from './Exchange';
import { spare } from './requests';

/** Fetches the request as it is. Any option drops its client hints, so only the app's own are passed. */
export function fetchWith(request: Request, { fetchOptions }: GateOptions): Promise<Response> {
  const init = request.mode === 'navigate' ? undefined : fetchOptions;
  const joinRace = init ? undefined : racedFetches.get(request);
  return joinRace?.() ?? fetch(request, init);
}

/** How a request goes out, where that is more than a bare fetch. */
export interface Transport {
  /** Fetches a request that is ready to go. */
  fetch(request: Request): Promise<Fetched>;
  /** Puts a time limit on the preload. */
  limit(preload: Promise<Response | undefined>): Promise<Response | undefined>;
}

/** The one way to the network. A navigation that the browser has preloaded is not sent again. */
export async function send(
  { event, hooks, options }: Exchange,
  original: Request,
  transport?: Transport,
): Promise<Fetched> {
  let request = original;
  const fail = async (error: Error): Promise<never> => {
    if (__DEV__) logger.for(event ?? {}).log('The network failed:', error);
    await hooks?.fetchFailed(error, original, request);
    throw error;
  };

  if (event && original.mode === 'navigate') {
    const preload = routedPreload(event);
    // A preload that failed is the network's answer; fetching would send the navigation twice.
    const response = await (transport?.limit(preload) ?? preload).catch(fail);
    if (response) return { request, response };
  }

  if (hooks) request = await hooks.requestToSend(original);
  try {
    const outgoing = spare(request, event);
    const fetched = transport
      ? await transport.fetch(outgoing)
      : { response: await fetchWith(outgoing, options) };
    let { response } = fetched;
    if (__DEV__) logger.for(event ?? {}).debug('The network answered', response.status);
    if (hooks)
      response = await hooks.pass('fetchDidSucceed', response, (value) => ({
        request,
        response: value,
        fetchOptions: options.fetchOptions,
      }));
    return { ...fetched, request, response };
  } catch (error) {
    return fail(error as Error);
  }
}
