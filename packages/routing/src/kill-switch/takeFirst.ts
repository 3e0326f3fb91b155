import { ignore } from '@switchyard/core/internal';
import { Router } from '../Router';
import { isFetchOf } from '../listen';

declare const self: ServiceWorkerGlobalScope;

/** Puts `take` ahead of every router and declared rule, and works without them too. */
export function takeFirst(
  take: (event: FetchEvent) => { response?: Promise<Response> } | undefined,
): void {
  Router.interceptors = [
    (request, event) => (isFetchOf(event, request) ? take(event) : undefined),
    ...(Router.interceptors ?? []),
  ];
  self.addEventListener('fetch', (event) => {
    // Offline it rejects, and there may be no router to see to that.
    event.preloadResponse?.catch(ignore);
    const response = take(event)?.response;
    if (response) event.respondWith(response);
  });
}
