declare const self: ServiceWorkerGlobalScope;

/** Takes over open pages as soon as this worker activates. */
export function clientsClaim(): void {
  self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
}

/** @deprecated Call `self.skipWaiting()`. Here for workers written for Workbox. */
export function skipWaiting(): void {
  void self.skipWaiting();
}
