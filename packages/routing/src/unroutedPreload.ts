import { usablePreload } from '@switchyard/core/internal';
import { respond } from './respond';

declare const self: ServiceWorkerGlobalScope;

/** With navigation preload on, a browser sends a navigation again if no listener answers it. */
export async function answerWithPreload(event: FetchEvent): Promise<void> {
  // Without a preload the promise is resolved already. `respondWith` still works a microtask later.
  const isPreloaded = await Promise.race([event.preloadResponse, true]).catch(() => true);
  if (!isPreloaded) return;
  const response = usablePreload(event).then((preloaded) => preloaded ?? fetch(event.request));
  respond(
    event,
    response.catch(() => Response.error()),
  );
}

/** Uses the preload of a navigation that every listener of the worker's first run has passed over. */
export function answerUnroutedPreloads(): void {
  // `onfetch` takes its place among the listeners when it is set, and holds one for all routers.
  queueMicrotask(() => (self.onfetch ??= answerWithPreload));
}
