import { sleep } from '@switchyard/core/internal';

declare const self: ServiceWorkerGlobalScope;

/**
 * Answers a fetch event as the worker would have, had the precache not taken it. Only the fetch
 * listeners know which router or hand-written code comes next, so they get a stand-in event.
 */
export async function passOn(event: FetchEvent): Promise<Response> {
  const { request } = event;
  let answer: Response | PromiseLike<Response> | undefined;
  const standIn = new FetchEvent('fetch', { request });
  // Getters, because Chromium reports `handled` as an unhandled rejection once it has been read.
  for (const name of ['clientId', 'resultingClientId', 'preloadResponse', 'handled'] as const)
    Object.defineProperty(standIn, name, { get: () => event[name] });
  standIn.waitUntil = (promise) => event.waitUntil(promise);
  standIn.respondWith = (response) => {
    answer ??= response;
    standIn.stopImmediatePropagation();
  };
  self.dispatchEvent(standIn);
  // Browsers let a listener answer from a microtask.
  if (!answer) await sleep(0);
  // A rejection would bring in the precache's catch handlers, which have no claim on this request.
  return Promise.resolve(answer ?? fetch(request)).catch(() => Response.error());
}
