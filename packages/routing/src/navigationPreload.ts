declare const self: ServiceWorkerGlobalScope;

/** Whether this browser has navigation preload. */
export function isNavigationPreloadSupported(): boolean {
  return Boolean(self.registration?.navigationPreload);
}

function onActivate(change: (preload: NavigationPreloadManager) => Promise<void>): void {
  if (!isNavigationPreloadSupported()) return;
  self.addEventListener('activate', (event) =>
    event.waitUntil(change(self.registration.navigationPreload)),
  );
}

/**
 * Has the browser send each page load to the server while the worker is still starting. Strategies
 * use that response by themselves. It takes effect when this worker activates.
 */
export function enableNavigationPreload(headerValue?: string): void {
  onActivate(async (preload) => {
    await preload.enable();
    if (headerValue) await preload.setHeaderValue(headerValue);
  });
}

/**
 * Turns navigation preload off. The setting outlives the worker that made it, so a release that no
 * longer wants it has to call this.
 */
export function disableNavigationPreload(): void {
  onActivate((preload) => preload.disable());
}
