declare const self: ServiceWorkerGlobalScope;

/**
 * With navigation preload on, a browser sends a navigation again if no listener answers it. This
 * answers with the preload instead, once every listener of the worker's first run has passed.
 */
export function answerUnroutedPreloads(): void {
  // `onfetch` takes its place among the listeners when it is set, and holds one for all routers.
  queueMicrotask(() => {
    self.onfetch ??= async (event) => {
      // Without a preload the promise is resolved already. `respondWith` still works a microtask later.
      if (await Promise.race([event.preloadResponse, true])) {
        event.respondWith(
          event.preloadResponse
            .then((response) => response ?? fetch(event.request))
            .catch(() => Response.error()),
        );
      }
    };
  });
}
