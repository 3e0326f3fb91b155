import { ignore } from '@switchyard/core/internal';
import { answerWithPreload } from '../unroutedPreload';

/** False for a request that the app or a `CACHE_URLS` message puts to a router, which no rule would see. */
export const isFetchOf = (event: ExtendableEvent, request: Request): event is FetchEvent =>
  (event as FetchEvent | undefined)?.request === request;

/** Keeps the request from every later listener, as a rule in the browser would. */
export function leaveToBrowser(event: FetchEvent): void {
  event.stopImmediatePropagation();
  // Fails if the app asked the router after the event had passed, and then the app answers.
  answerWithPreload(event).catch(ignore);
}
