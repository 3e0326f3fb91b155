declare const self: ServiceWorkerGlobalScope;

export function isNavigationPreloadSupported(): boolean {
  return Boolean(self.registration?.navigationPreload);
}

function onActivate(change: (preload: NavigationPreloadManager) => Promise<void>): void {
  if (!isNavigationPreloadSupported()) return;
  self.addEventListener('activate', (event) =>
    event.waitUntil(change(self.registration.navigationPreload)),
  );
}

/** From this worker's activation on, the browser sends a navigation while the worker still starts. */
export function enableNavigationPreload(headerValue?: string): void {
  onActivate(async (preload) => {
    await preload.enable();
    if (headerValue) await preload.setHeaderValue(headerValue);
  });
}

/** The setting outlives the worker that made it, so a later release must turn it off. */
export function disableNavigationPreload(): void {
  onActivate((preload) => preload.disable());
}
